// The test kit's receiver, with the packets that it hears.
import type { Receiver } from '@bmsc/testing';
import { IN_BAND, inBandPackets } from './in-band';

/** Read by offset from the fixed header of the MBMS profile, not by the receiver's parser. */
export interface Packet {
  atMs: number;
  size: number;
  codepoint: number;
  tsi: number;
  toi: number;
  /** From EXT_FDT, the first header extension of an FDT's packets. */
  fdtInstance?: number;
  sbn: number;
  esi: number;
  closeSession: boolean;
  closeObject: boolean;
}

function readPacket(payload: Buffer): Packet {
  const id = payload[2] * 4;
  const [sbn, esi] = payload.length >= id + 4 ? [payload.readUInt16BE(id), payload.readUInt16BE(id + 2)] : [-1, -1];
  const [tsi, toi] = [payload.readUInt16BE(8), payload.readUInt16BE(10)];
  const flags = { closeSession: (payload[1] & 2) !== 0, closeObject: (payload[1] & 1) !== 0 };
  const fdtInstance = id > 12 && payload[12] === 192 ? payload.readUInt32BE(12) & 0xfffff : undefined;
  return { atMs: Date.now(), size: payload.length, codepoint: payload[3], tsi, toi, fdtInstance, sbn, esi, ...flags };
}

/** Give `onPacket` to a receiver, and that receiver to `tuner`. The in-band fragments' packets and FDTs are kept apart. */
export function packetLog() {
  const packets: Packet[] = [];
  const allPackets: Packet[] = [];
  const isInBand = inBandPackets();
  return {
    onPacket(payload: Buffer) {
      const packet = readPacket(payload);
      allPackets.push(packet);
      if (!isInBand(payload)) packets.push(packet);
    },
    tuner: (receiver: Receiver) => tunerOf(receiver, packets, allPackets),
  };
}

function tunerOf(receiver: Receiver, packets: Packet[], allPackets: Packet[]) {
  return {
    allPackets,
    files: receiver.files,
    envelopes: receiver.envelopes,
    allFdts: receiver.fdts,
    get fdts() {
      return receiver.fdts.filter((xml) => !xml.includes(IN_BAND));
    },
    packets,
    /** Waits for the `nth` arrival of a file whose decoded location ends in `name`. */
    file: (name: string, nth = 1, timeoutMs?: number) =>
      receiver.waitForFile(new RegExp(`${name.replace(/\W/g, '\\$&')}$`), { nth, timeoutMs }),
    /** The first packet of each pass over an object, in order. */
    passes: () =>
      packets.filter(({ toi, sbn, esi }, at) => {
        const starts = toi !== 0 && sbn === 0 && esi === 0;
        return starts && !(packets[at - 1]?.toi === toi && packets[at - 1].esi === 0);
      }),
    close: () => receiver.close(),
  };
}

export type Tuner = ReturnType<typeof tunerOf>;
