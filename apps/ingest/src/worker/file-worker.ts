// Takes up the files whose fetch or preparation is due.
import { Claimer, Environment, Store, WakeUps } from '@bmsc/platform';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Follower } from '../live/follower';
import { LiveFetcher } from '../live/live-fetcher';
import { Fetcher } from '../pull/fetcher';
import { Preparer } from './preparer';

@Injectable()
export class FileWorker implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly claimer: Claimer;

  constructor(
    store: Store,
    private readonly wakeUps: WakeUps,
    environment: Environment,
    fetcher: Fetcher,
    preparer: Preparer,
    follower: Follower,
    liveFetcher: LiveFetcher,
  ) {
    const ofFiles = "kind IN ('listed', 'pushed', 'derived', 'manifest') AND needs IS NULL";
    const toPrepare = "kind <> 'manifest' AND status IN ('fetched', 'preparing')";
    // Fetches wait on origins, so they have slots of their own and never hold up a pushed file.
    this.claimer = new Claimer(store, environment.log.child({ loop: 'ingest' }), [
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
  }

  async onApplicationBootstrap(): Promise<void> {
    await this.wakeUps.onWake('ingest', this.claimer.wake);
    this.claimer.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.claimer.stop();
  }
}
