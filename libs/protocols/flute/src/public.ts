// `bmsc-emulator/flute`: the sending and the receiving end of FLUTE.
/// <reference types="node" preserve="true" />
export type { FecScheme } from '@bmsc/fec';
export type { FdtFile, Toi } from './fdt/fdt';
export type { MissingSymbols } from './receiver/assembly';
export { decodeContent } from './receiver/content';
export type { FluteReceiverEvent, ReceivedFdt, ReceivedObject, SessionId } from './receiver/events';
export { FluteReceiver, type FluteReceiverOptions } from './receiver/flute-receiver';
export type { FecAttributes, Oti } from './schemes/scheme-format';
export { FluteSender } from './sender/flute-sender';
export type {
  BlockBudget,
  FecChoice,
  FluteProfile,
  FluteSenderEvent,
  FluteSenderOptions,
  ListedObject,
  ObjectDescription,
  ObjectSource,
  Transmission,
  TransmissionProgress,
} from './sender/transmission';
export type { AlcPacket } from './wire/parse-packet';
