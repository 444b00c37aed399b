// What a process knows of itself: its settings, certificates, URLs and log.
import type { Log } from './log';
import type { Settings } from './settings';
import type { TlsMaterial } from './tls';

/** Where users reach each role, without a trailing slash. */
export interface BaseUrls {
  api: string;
  ingest: string;
  unicast: string;
}

export class Environment {
  phase: 'starting' | 'ready' | 'stopping' = 'starting';

  constructor(
    readonly settings: Settings,
    readonly log: Log,
    readonly tls: TlsMaterial,
    readonly urls: BaseUrls,
    /** The ports of every role, the database and Redis, which no provider may send us to. */
    readonly ownPorts: number[],
  ) {}

  pushUrl(sessionId: number): string {
    return `${this.urls.ingest}/push/${sessionId}/`;
  }
}
