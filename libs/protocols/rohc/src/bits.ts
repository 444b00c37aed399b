// Reads and writes fields of any width, the most significant bit first.

/** A packet that cannot be read. */
export class Unreadable extends Error {}

/** The widths of a self-describing value (4.5.6), by the number of ones that lead it. */
const VARIABLE_BITS = [7, 14, 21, 29];
export const LARGEST_VARIABLE = 2 ** 29 - 1;

export class BitReader {
  position = 0;

  constructor(readonly packet: Buffer) {}

  /** The bytes read so far. */
  get offset(): number {
    return this.position >> 3;
  }

  read(bits: number): number {
    if (this.position + bits > this.packet.length * 8) throw new Unreadable('the header is cut short');
    let value = 0;
    for (const end = this.position + bits; this.position < end; this.position++) {
      value = value * 2 + ((this.packet[this.position >> 3] >> (7 - (this.position & 7))) & 1);
    }
    return value;
  }

  flag(): boolean {
    return this.read(1) === 1;
  }

  copy(target: Buffer, at: number, bytes: number): void {
    for (let index = 0; index < bytes; index++) target[at + index] = this.read(8);
  }

  /** Reads the prefix of a self-describing value, and gives the width of what follows. */
  variableBits(): number {
    let ones = 0;
    while (ones < 3 && this.flag()) ones++;
    return VARIABLE_BITS[ones];
  }

  variable(): number {
    return this.read(this.variableBits());
  }
}

export class BitWriter {
  readonly bytes = Buffer.alloc(128);
  position = 0;

  get offset(): number {
    return this.position >> 3;
  }

  /** The lowest bits of a value, 32 at most. */
  write(value: number, bits: number): void {
    for (let bit = bits - 1; bit >= 0; bit--, this.position++) {
      const at = this.position >> 3;
      this.bytes[at] = (this.bytes[at] << 1) | ((value >>> bit) & 1);
    }
  }

  copy(source: Buffer, at: number, bytes: number): void {
    for (let index = 0; index < bytes; index++) this.bytes[this.offset + index] = source[at + index];
    this.position += bytes * 8;
  }

  variable(value: number): void {
    let ones = 0;
    while (value >= 2 ** VARIABLE_BITS[ones]) ones++;
    this.write(0b111, ones);
    if (ones < 3) this.write(0, 1);
    this.write(value, VARIABLE_BITS[ones]);
  }
}
