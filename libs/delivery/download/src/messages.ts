// What the transmitter and its channel thread tell each other.
import type { MessagePort } from 'node:worker_threads';
import type { RateKbps } from '@bmsc/bearer';
import type { ListedObject } from '@bmsc/flute';
import type { ChannelSettings } from '@bmsc/loss-model';
import type {
  FluteChannelEvent,
  FluteChannelOptions,
  CloseMode,
  FileTransmission,
  MemoryTransmission,
} from './channel';

export type FluteChannelCommand =
  | { type: 'enqueue'; transmission: FileTransmission | MemoryTransmission }
  | { type: 'prioritize'; ids: string[] }
  | { type: 'describe'; objects: ListedObject[] }
  | { type: 'withdraw'; id: string }
  | { type: 'rate'; wireRateKbps: RateKbps }
  | { type: 'channel'; settings: ChannelSettings | undefined }
  | { type: 'fdt-limit'; limit: number }
  | { type: 'lease'; untilMs: number }
  | { type: 'close'; mode: CloseMode };

export type FluteChannelReport = FluteChannelEvent | { type: 'closed' };

export interface ToThread {
  channel: number;
  command: FluteChannelCommand | { type: 'open'; options: FluteChannelOptions };
}

/** Hands the pacer a port, by which another thread joins it. */
export interface SharePacer {
  port: MessagePort;
}

export interface TapBearer {
  bearer: string;
  tap: SharedArrayBuffer;
}

export interface FromThread {
  channel: number;
  report: FluteChannelReport;
}
