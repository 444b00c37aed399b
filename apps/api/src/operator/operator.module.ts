// The operator's API: providers with their credentials, areas, and what runs now.
import { Module } from '@nestjs/common';
import { SessionsModule } from '../sessions/sessions.module';
import { AreasController } from './areas.controller';
import { AreasService } from './areas.service';
import { BearersController } from './bearers.controller';
import { CertificatesController } from './certificates.controller';
import { CertificatesService } from './certificates.service';
import { ProvidersController } from './providers.controller';
import { ProvidersService } from './providers.service';
import { TranscodingNodes } from './transcoding-nodes';
import { TranscodingNodesController } from './transcoding-nodes.controller';
import { UsersController } from './users.controller';
import { UsersService } from './users.service';

@Module({
  imports: [SessionsModule],
  controllers: [
    ProvidersController,
    UsersController,
    CertificatesController,
    AreasController,
    BearersController,
    TranscodingNodesController,
  ],
  providers: [ProvidersService, UsersService, CertificatesService, AreasService, TranscodingNodes],
})
export class OperatorModule {}
