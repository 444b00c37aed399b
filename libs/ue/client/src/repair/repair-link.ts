// The HTTP of one file's repair: it shares its session's connection, and knows a redirection to a broadcast.
import { CONTENT_TYPES } from '@bmsc/announcement';
import type { FdtFile } from '@bmsc/flute';
import { essenceOf } from '@bmsc/xml';
import type { LRUCache } from 'lru-cache';
import { holdsSdp, type Unicast } from '../procedures/unicast';
import type { Link } from './repairable';

/** The download session of a file, as its repair needs it. */
export interface RepairedSession {
  /** The origins that did not respond, or were overloaded, when they were last asked. */
  readonly failingServers: LRUCache<string, true>;
  /** Throws if the SDP is of no use. */
  joinRepairBroadcast(sdp: string): void;
}

/** The server will send the data in the session of this SDP (TS 26.346 9.3.7.3). */
export class SentToBroadcast extends Error {
  constructor(readonly sdp: string) {
    super('it keeps referring to a broadcast that does not complete the file');
  }
}

/** All repairs of a session take place in one TCP connection (9.3.6.0). Those of an audience have none, and share a pool. */
export function repairLink(unicast: Unicast, file: FdtFile, session: RepairedSession | undefined): Link {
  const isSdpItself = essenceOf(file.contentType ?? '') === CONTENT_TYPES.sdp;
  return {
    ask: async (uri, request) => {
      const answer = await unicast.ask(uri, { ...request, series: session });
      const isBroadcast = answer.status === 302 || (answer.wasRedirected && holdsSdp(answer) && !isSdpItself);
      if (isBroadcast) throw new SentToBroadcast(answer.body.toString());
      return answer;
    },
  };
}
