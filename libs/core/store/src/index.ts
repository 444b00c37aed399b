// The database: its tables, its migrations, and all SQL.
import 'reflect-metadata';

export * from './announced';
export * from './unit-of-work';
export { type Account, onShareOf, ShareTimeout } from './database-share';
export * from './entities';
export * from './pg-pub-sub';
export { Journal } from './journal';
export type { RowLock } from './locks';
export type { Pace } from './idle-poller';
export { isDatabaseAway, isDatabaseFull, isFailedStatement, isLockTimeout, WATCHFUL } from './outage';
export * from './pub-sub-messages';
export * from './repositories';
export type { CredentialHolder } from './repositories/credentials';
export * from './session-state';
export * from './store';
export type { Topic, Waker } from './waker';
