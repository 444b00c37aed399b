// MBMS service announcements, written and read.
export * from './public';
export { resolveFragments } from './bundle/read-bundle';
export { looksLikeBundle, MAX_BUNDLE_BYTES } from './bundle/read-fragments';
export { encodeFragments, fitInBundle, joinBundle, type EncodedFragments } from './bundle/write-bundle';
export { activePeriod, endsAfter, nthOccurrence } from './fragments/active-period';
export { cellIdOf } from './fragments/filter';
export { CONTENT_TYPES } from './fragments/fragment';
export { writeProcedures } from './fragments/procedures';
export { CAPABILITY } from './fragments/usd';
export { MBS_CONTENT_TYPES, MBS_SACH_TSI } from './mbs/model';
export { MBS_JSON_NAME, repairName, writeMbsFragments } from './mbs/service-fragments';
export { writeRepairParameters } from './mbs/xml-writer';
export { MAX_OCCURRENCES, type Occurrences } from './occurrences';
export { DEFAULT_SACH, writeReceiveOnlyBootstrap } from './receive-only-bootstrap';
