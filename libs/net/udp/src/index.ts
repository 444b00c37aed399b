// Addresses, interfaces, and the sockets that receive datagrams.
export {
  addressBytes,
  addressFromBytes,
  canonicalAddress,
  type Endpoint,
  familyOf,
  formatEndpoint,
  ipOverheadBytes,
  IPV4_HEADER_BYTES,
  IPV6_HEADER_BYTES,
  isLoopback,
  isMulticast,
  isWildcard,
  parseEndpoint,
  UDP_HEADER_BYTES,
} from './endpoint';
export { checkDestination, findInterface, sourceAddress } from './interfaces';
export { type BatchCalls, loadBatchCalls, loadKoffi, setDscp, SOL_UDP, UDP_SEGMENT } from './libc';
export { listen, type Listener, type ListenOptions, sourceTest } from './listen';
export { type DatagramSink, listenInBulk } from './listen-in-bulk';
export { listenOnPair } from './listen-pair';
export { describeDrops, describeSmallBuffer } from './receive-buffer';
export { descriptorOf, handleOf } from './socket-handle';
export { describeError, describeSystemError } from './system-error';
