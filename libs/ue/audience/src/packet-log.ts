// Which receivers have heard which packets of one object: one bit for each pair, and no payload.

/** Bit `i` stands for receiver `i`. */
export type Hearers = Uint8Array;

export const noHearers = (receivers: number): Hearers => new Uint8Array(Math.ceil(receivers / 8));
export const hasHeard = (hearers: Hearers, receiver: number): boolean =>
  (hearers[receiver >> 3] & (1 << (receiver & 7))) !== 0;

export function addHearers(to: Hearers, more: Hearers): void {
  for (let index = 0; index < to.length; index++) to[index] |= more[index];
}

/** What a packet's entry costs beyond its bits, roughly. */
const ENTRY_BYTES = 250;

export class PacketLog {
  bytes = 0;
  /** By SBN and first ESI. A packet that is sent again shares the entry. */
  private readonly blocks = new Map<number, Map<number, { symbols: number; hearers: Hearers }>>();

  constructor(private readonly receivers: number) {}

  add(sbn: number, esi: number, symbols: number, hearers: Hearers): void {
    const block = this.blocks.get(sbn) ?? new Map<number, { symbols: number; hearers: Hearers }>();
    this.blocks.set(sbn, block);
    let packet = block.get(esi);
    if (!packet) {
      block.set(esi, (packet = { symbols, hearers: noHearers(this.receivers) }));
      this.bytes += ENTRY_BYTES + packet.hearers.length;
    }
    addHearers(packet.hearers, hearers);
  }

  /** They are distinct unless the sender cuts its symbols into packets in more than one way. */
  esis(receiver: number, sbn: number): number[] {
    const esis: number[] = [];
    this.blocks.get(sbn)?.forEach(({ symbols, hearers }, first) => {
      if (hasHeard(hearers, receiver)) for (let esi = first; esi < first + symbols; esi++) esis.push(esi);
    });
    return esis;
  }
}
