// Takes up the objects, sources and presentations whose work is due.
import { Claimer, lane, WakeUps, Workers } from '@bmsc/jobs';
import { Environment } from '@bmsc/runtime';
import { Store, WORK_QUEUES } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { LiveFetcher } from './live/live-fetcher';
import { ManifestTracker } from './live/manifest-tracker';
import { BulkPreparer } from './prepare/bulk-preparer';
import { Preparer } from './prepare/preparer';
import { Fetcher } from './pull/fetcher';
import { FileListFetcher } from './pull/file-list-fetcher';

@Injectable()
export class FileWorker {
  constructor(
    store: Store,
    wakeUps: WakeUps,
    environment: Environment,
    fetcher: Fetcher,
    listFetcher: FileListFetcher,
    preparer: Preparer,
    bulk: BulkPreparer,
    tracker: ManifestTracker,
    liveFetcher: LiveFetcher,
    workers: Workers,
  ) {
    const { presentations, manifests, liveObjects, preparations, fileLists, listedFiles } = WORK_QUEUES;
    // Fetches wait on origins, so they have slots of their own and never hold up a pushed file.
    const lanes = [
      lane({ queue: presentations, slots: 8, work: (claim) => tracker.follow(claim) }),
      lane({ queue: manifests, slots: 256, work: (claim) => liveFetcher.fetchManifest(claim) }),
      lane({ queue: liveObjects, slots: 512, work: (claim) => liveFetcher.fetchObject(claim) }),
      lane({
        queue: preparations,
        slots: 16,
        first: (nowMs) => bulk.begin(nowMs, () => claimer.wake()),
        work: (claim) => preparer.prepare(claim),
      }),
      lane({ queue: fileLists, slots: 128, work: (claim) => listFetcher.fetch(claim) }),
      lane({ queue: listedFiles, slots: 128, work: (claim) => fetcher.fetch(claim) }),
    ];
    const log = environment.log.child({ loop: 'ingest' });
    const claimer: Claimer = new Claimer(
      store,
      log,
      lanes.map((one) => ({ ...one, keepsRoom: true })),
    );
    workers.add({
      start: () => wakeUps.onWake('ingest', claimer.wake).then(() => claimer.start()),
      stop: () => claimer.stop().finally(() => bulk.stop()),
    });
  }
}
