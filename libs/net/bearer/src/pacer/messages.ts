// What the pacer's thread and the threads that fill its flows tell each other. Packets never travel this way.
import type { MessagePort } from 'node:worker_threads';
import type { ChannelSettings } from '@bmsc/loss-model';
import type { FlowSettings, RateKbps } from '../network';
import type { PoolMemory } from './packet-pool';

export type FlowCommand =
  | { type: 'open'; settings: FlowSettings; ring: SharedArrayBuffer; pool: PoolMemory }
  | { type: 'wake' }
  | { type: 'channel'; settings: ChannelSettings | undefined }
  | { type: 'discard'; upTo: number }
  | { type: 'close' };

export type FlowReport = { type: 'sent' } | { type: 'down'; reason: string } | { type: 'up' } | { type: 'closed' };

export type ShareCommand = { type: 'share'; port: MessagePort };
export type TapCommand = { type: 'tap'; bearer: string; memory: SharedArrayBuffer };
export type RateCommand = { type: 'rate'; bearer: string; wireRateKbps: RateKbps };
export type PacerCommand = (FlowCommand & { flow: number }) | RateCommand;
export type PacerReport = FlowReport & { flow: number };
