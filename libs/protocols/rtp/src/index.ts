// RTP and RTCP packets: opened from SRTP, spliced across a source's restarts, and made from MPEG-2 TS. Pure.
export { isRtcp, payloadOffset, RTP_HEADER_BYTES, saysBye } from './packet';
export { Splicer } from './splicer';
export { SRTP_TAG_BYTES, SrtpReceiver } from './srtp';
export { MP2T_PAYLOAD_TYPE, TsPacketizer } from './ts-packetizer';
