// Capture files, and the IP packets in them, written and read.
export { CaptureError } from './frame';
export { IpFragments } from './ip-fragments';
export { IpReader, PROTOCOL_UDP, type UdpDatagram } from './ip-reader';
export { IpWriter } from './ip-writer';
export { PcapWriter } from './pcap-writer';
export { type CapturedDatagram, readCapture } from './read-capture';
export { PCAP_FILE_HEADER, RECORD_FRAMING_BYTES, RecordFramer } from './record-framer';
