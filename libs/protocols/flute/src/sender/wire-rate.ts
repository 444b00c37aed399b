// Works out what objects cost on the wire, with their headers, repair symbols and FDTs.
import type { FdtFile } from '../fdt/fdt';
import { writeFdt } from '../fdt/write-fdt';
import { FDT_HEADER_BYTES } from '../wire/write-header';
import { fdtEntry, FdtSchedule } from './fdt-repeater';
import { ObjectPlan } from './object-plan';
import type { FecChoice, ObjectDescription, PacketFormat } from './transmission';

export interface WireFormat extends PacketFormat {
  fec: FecChoice;
  /** The IP and UDP headers of one packet. */
  ipOverheadBytes: number;
}

const TEN_DIGIT_EXPIRY = 2 ** 32 - 1;
const LARGE_OBJECT_PACKETS = 100_000;

/** The bytes of all the packets of an object that is sent once. */
export function transmissionBytes({ object, ...format }: WireFormat & { object: ObjectDescription }): number {
  return bytesOnWire(object, format);
}

/** `stated` is what the FDT is taken to say of the object in any case. */
function bytesOnWire(object: ObjectDescription, format: WireFormat, stated?: Partial<FdtFile>): number {
  const { fec, ipOverheadBytes } = format;
  const plan = new ObjectPlan(object.transferLength, fec, format);
  const entry = fdtEntry({ object, fec, round: 0, last: true }, plan);
  const fdtBytes = Buffer.byteLength(writeFdt({ expiresNtp: TEN_DIGIT_EXPIRY, files: [{ ...entry, ...stated }] }));
  const { copies, packetsPerCopy } = new FdtSchedule(fdtBytes, plan.packetCount, format);
  const bytesPerCopy = fdtBytes + packetsPerCopy * (FDT_HEADER_BYTES + ipOverheadBytes);
  return plan.packetBytes + plan.packetCount * ipOverheadBytes + copies * bytesPerCopy;
}

const largeLength = ({ fec, maxPacketSize }: WireFormat): number =>
  LARGE_OBJECT_PACKETS * (fec.symbolSize ?? maxPacketSize);

/** The same for an object of which only the length is known, even one that is too large to be sent. */
export function typicalTransmissionBytes(format: WireFormat, length: number): number {
  const large = largeLength(format);
  if (length > large) return (typicalTransmissionBytes(format, large) * length) / large;
  const object: ObjectDescription = {
    toi: 1,
    contentLocation: 'https://provider.example/files/a-name-of-typical-length.bin',
    contentType: 'application/octet-stream',
    contentLength: length,
    transferLength: length,
    contentMd5: Buffer.alloc(16).toString('base64'),
  };
  // One rate serves a session whether or not its files are encoded, and so have a Transfer-Length.
  return bytesOnWire(object, format, { transferLength: length });
}

/** The rate on the wire at which large objects, or those of `objectBytes`, flow at the payload rate. It is not rounded. */
export function wireRateKbps({
  payloadRateKbps,
  objectBytes = Infinity,
  ...format
}: WireFormat & { payloadRateKbps: number; objectBytes?: number }): number {
  const length = Math.min(objectBytes, largeLength(format));
  return (payloadRateKbps * typicalTransmissionBytes(format, length)) / length;
}
