// The ingest role: xMB-U. It takes pushed files, pulls listed ones, and looks after the spool.
import { transcodingNode } from '@bmsc/transcoder';
import { Module } from '@nestjs/common';
import { FileWorker } from './file-worker';
import { LiveFetcher } from './live/live-fetcher';
import { ManifestTracker } from './live/manifest-tracker';
import { Manifests } from './live/manifests';
import { SpoolMeter } from './monitoring/spool-meter';
import { WorkMeter } from './monitoring/work-meter';
import { BulkPreparer } from './prepare/bulk-preparer';
import { Describer } from './pull/describer';
import { Fetcher } from './pull/fetcher';
import { FileListFetcher } from './pull/file-list-fetcher';
import { Origins } from './pull/origin';
import { UploadModule } from './push/upload.module';
import { WebdavModule } from './push/webdav/webdav.module';
import { Sweeper } from './storage/sweeper';

export { UploadModule };

@Module({
  // Routes are tried in this order, and WebDAV answers every method that is left.
  imports: [UploadModule, WebdavModule],
  providers: [
    FileWorker,
    BulkPreparer,
    Fetcher,
    FileListFetcher,
    Origins,
    Sweeper,
    ManifestTracker,
    LiveFetcher,
    Manifests,
    Describer,
    SpoolMeter,
    WorkMeter,
    transcodingNode('ingest'),
  ],
})
export class IngestModule {}
