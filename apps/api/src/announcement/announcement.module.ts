// The service announcement: the bundles on air, and the SA files of providers that announce for themselves.
import { Module } from '@nestjs/common';
import { Announcer } from './announcer';
import { SaFiles } from './sa-files';

@Module({ providers: [Announcer, SaFiles], exports: [SaFiles] })
export class AnnouncementModule {}
