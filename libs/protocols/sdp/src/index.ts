// Session descriptions (RFC 4566) with their MBMS attributes, written and read. Pure.
export { AnnouncementError } from './error';
export { writeForwardedSdp, writeProxySdp, type ProxyDescription } from './packet-sdp';
export { type FecDeclaration, type Flow, readSdp, type SessionDescription } from './reader';
export { plainProtocol, protectedProtocol, readRepairFlows, type RepairFlow, writeRepairSection } from './repair-flows';
export { separateRepairFlows } from './repair-description';
export {
  impliedFlows,
  layOutPorts,
  MAX_MEDIA,
  readTemplate,
  withoutCaption,
  type SdpTemplate,
  type TemplateFlow,
} from './template';
export { formatTmgi, parseTmgi, type Tmgi, tmgiToDecimal } from './tmgi';
export {
  type BearerDescription,
  FEC_ENCODING_IDS,
  type FluteSessionDescription,
  type MbsServiceType,
  type Profile,
  type QoeRequest,
  writeFluteSdp,
} from './writer';
