import { Module } from '@nestjs/common';
import { UploadModule } from '../upload.module';
import { WebdavController } from './webdav.controller';
import { WebdavService } from './webdav.service';

@Module({ imports: [UploadModule], controllers: [WebdavController], providers: [WebdavService] })
export class WebdavModule {}
