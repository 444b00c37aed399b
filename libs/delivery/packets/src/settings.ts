// A relay as its owner sees it: what it is told, and what it reports.
import type { FlowSettings } from '@bmsc/bearer';
import type { Window } from '@bmsc/spool/time-shift';
import type { ProtectorOptions } from '@bmsc/stream-fec';
import type { ConversionSettings } from './conversion';
import type { SourceSettings } from './sources/kinds';
import type { Access } from './sources/source';

export interface EgressSettings {
  flow: FlowSettings;
  /** The port of each of the source's flows. Whole IP packets name their own. */
  ports: number[];
  /** Whole IP packets may be addressed to any group, not only to the flow's. */
  anyGroup?: boolean;
  /** A packet that would wait longer than this for the pacer is dropped. */
  queueMs: number;
  protection?: Omit<ProtectorOptions, 'maxPacketBytes' | 'firstBlock'> & { port: number };
}

/** Each part is replaced only if it has changed, so a new rate, say, leaves the source's connections alone. */
export interface RelaySettings {
  source?: SourceSettings;
  conversion?: ConversionSettings;
  access: Access;
  egress: EgressSettings;
  /** What the earlier egress still has queued is dropped, not sent. */
  paused?: boolean;
  timeShift?: Window;
}

/** What came in during about a second. Seconds without packets are not reported. */
export interface Traffic {
  kbps: number;
  /** Packets that found the queue full. */
  dropped: number;
  /** Whether a source that can wait had to. */
  heldBack: boolean;
  /** Why the last packet that cannot be sent at all was left out. */
  fault?: string;
}

export type RelayEvent =
  | ({ type: 'traffic' } & Traffic)
  /** The source's own SDP. Its flows are those that this implies. */
  | { type: 'described'; sdp: string }
  /** The source's ports are open. */
  | { type: 'listening' }
  /** The source is started again after a while. */
  | { type: 'source-failed'; reason: string }
  /** It is tried again, on the next node. */
  | { type: 'conversion-failed'; reason: string }
  | { type: 'peer-refused'; reason: string }
  | { type: 'recording-failed'; reason: string }
  | { type: 'network-down'; reason: string };

export interface RelayHandle {
  configure(settings: RelaySettings): void;
  /** A lease, as a FLUTE channel has it. */
  sendUntil(timeMs: number): void;
  /** `end` lets the queue and the last repair packets leave first. */
  close(mode: 'end' | 'silent'): Promise<void>;
}
