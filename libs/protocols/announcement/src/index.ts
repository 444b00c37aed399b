// MBMS service announcements, written and read.
export * from './public';
export { decodeBody, splitMultipart } from './bundle/multipart-reader';
export { gzipNamedStream } from './bundle/named-gzip';
export { readBundleParts, resolveFragments } from './bundle/read-bundle';
export { looksLikeBundle, MAX_BUNDLE_BYTES } from './bundle/read-fragments';
export {
  encodeFragments,
  encodeWithdrawals,
  fitInBundle,
  joinBundle,
  type EncodedFragments,
} from './bundle/write-bundle';
export { locationFor5gMag } from './for-5g-mag';
export { activePeriod, endsAfter, nthOccurrence } from './fragments/active-period';
export { writeEmbeddingEnvelope } from './fragments/envelope';
export { cellIdOf } from './fragments/filter';
export { CONTENT_TYPES } from './fragments/fragment';
export { writeProcedures } from './fragments/procedures';
export { CAPABILITY, SACH_SERVICE_CLASS } from './fragments/usd';
export * from './mabr/gateway-configuration';
export { MBS_CONTENT_TYPES, MBS_SACH_TSI } from './mbs/model';
export { MBS_JSON_NAME, repairName, writeMbsFragments } from './mbs/service-fragments';
export { writeRepairParameters } from './mbs/xml-writer';
export { MAX_OCCURRENCES, type Occurrences } from './occurrences';
export type { Carriage } from './profile/claims';
export { writeProfiledFragments } from './profile/profiled-fragments';
export { DEFAULT_SACH, writeReceiveOnlyBootstrap } from './receive-only-bootstrap';
