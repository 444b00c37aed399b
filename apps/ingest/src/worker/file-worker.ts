// Takes up the files whose fetch or preparation is due.
import { Claimer, Environment, Store, WakeUps, Workers } from '@bmsc/platform';
import { Injectable } from '@nestjs/common';
import { Follower } from '../live/follower';
import { LiveFetcher } from '../live/live-fetcher';
import { Fetcher } from '../pull/fetcher';
import { Preparer } from './preparer';

@Injectable()
export class FileWorker {
  constructor(
    store: Store,
    wakeUps: WakeUps,
    environment: Environment,
    fetcher: Fetcher,
    preparer: Preparer,
    follower: Follower,
    liveFetcher: LiveFetcher,
    workers: Workers,
  ) {
    const ofFiles = "kind IN ('listed', 'pushed', 'derived', 'manifest') AND needs IS NULL";
    const toPrepare = "kind <> 'manifest' AND status IN ('fetched', 'preparing')";
    // Fetches wait on origins, so they have slots of their own and never hold up a pushed file.
    const claimer = new Claimer(store, environment.log.child({ loop: 'ingest' }), [
      { condition: "kind = 'presentation'", slots: 8, keepsRoom: true, work: (claim) => follower.follow(claim) },
      {
        condition: "kind IN ('source', 'media')",
        slots: 512,
        keepsRoom: true,
        work: (claim) => liveFetcher.fetch(claim),
      },
      {
        condition: `${ofFiles} AND ${toPrepare}`,
        slots: 16,
        keepsRoom: true,
        first: (nowMs) => preparer.prepareAsIs(nowMs),
        work: (claim) => preparer.prepare(claim),
      },
      {
        condition: `${ofFiles} AND NOT (${toPrepare})`,
        slots: 128,
        keepsRoom: true,
        work: (claim) => fetcher.fetch(claim),
      },
    ]);
    workers.add({
      start: () => wakeUps.onWake('ingest', claimer.wake).then(() => claimer.start()),
      stop: () => claimer.stop(),
    });
  }
}
