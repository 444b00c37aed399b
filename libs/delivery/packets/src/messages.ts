// What the relays' owner and their thread tell each other.
import type { MessagePort } from 'node:worker_threads';
import type { NetworkSettings } from '@bmsc/bearer';
import type { RelayEvent, RelaySettings } from './settings';
import type { Credentials } from './sources/source';

export interface ThreadData {
  network: NetworkSettings;
  credentials: Credentials;
  pacerPort: MessagePort;
}

export type RelayCommand =
  | { type: 'configure'; settings: RelaySettings }
  | { type: 'lease'; untilMs: number }
  | { type: 'close'; mode: 'end' | 'silent' };

export type RelayReport = RelayEvent | { type: 'closed' };

export interface ToThread {
  relay: number;
  command: RelayCommand | { type: 'open'; settings: RelaySettings; meter?: SharedArrayBuffer };
}

export interface FromThread {
  relay: number;
  report: RelayReport;
}
