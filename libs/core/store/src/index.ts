// The database: its tables, its migrations, and all SQL.
import 'reflect-metadata';

export * from './announced';
export * from './change';
export { type Account, onShareOf, ShareTimeout } from './database-share';
export * from './entities';
export * from './intercom';
export { Journal } from './journal';
export type { RowLock } from './locks';
export type { Pace } from './lookout';
export { isDatabaseAway, isDatabaseFull, isFailedStatement, isLockTimeout, WATCHFUL } from './outage';
export * from './pub-sub-messages';
export * from './repositories';
export type { CredentialHolder } from './repositories/credentials';
export * from './session-state';
export * from './store';
export type { Topic, Waker } from './waker';
