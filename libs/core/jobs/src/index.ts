// Background work: its queues, its start and stop, and the claims on it.
export * from './batcher';
export * from './claim';
export * from './claimer';
export * from './passing-cause';
export { postgresBackend, redisBackend } from './queue-backend';
export * from './share';
export * from './wake-ups';
export * from './workers';
