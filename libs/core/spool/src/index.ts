// The objects on disk, with their quotas and what follows from their damage.
export * from './damage';
export { DiskReserve } from './disk-reserve';
export * from './quota';
export { ALTERED, MISSING, stampMs } from './integrity-stamp';
export * from './spool';
export * from './time-shift-windows';
