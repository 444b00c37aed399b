// Many simulated receivers on one socket, which lose packets, repair and report.
export { Audience, type AudienceEvents, type AudienceOptions } from './audience';
export type { AudienceSummary, FileTally, Tally } from './tally';
