// What a process has before it has a database: its settings, log, metrics, certificates and timers.
export * from './environment';
export * from './log';
export { currentRequestId, onBehalfOf } from './logging/request-context';
export * from './metrics/metrics';
export { measureProcess } from './metrics/process-metrics';
export * from './settings';
export * from './timing/deadline';
export * from './timing/jump-detector';
export * from './timing/work-loop';
export * from './tls';
