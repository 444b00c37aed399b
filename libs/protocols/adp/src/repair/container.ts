// The body of a symbol repair answer (TS 26.346 9.3.7): groups of symbols with consecutive ESIs.
//
//   | count (16 bits) | FEC Payload ID of the first symbol (32 bits) | count symbols of T bytes |  ...
import { esiBitsOf, type Oti } from '@bmsc/flute';
import { ProcedureError } from '../error';

export const SYMBOL_CONTAINER_TYPE = 'application/simpleSymbolContainer';
export const GROUP_HEADER_BYTES = 6;

export type SymbolFormat = Pick<Oti, 'scheme' | 'symbolSize'>;

export interface SymbolGroup {
  sbn: number;
  /** Of the first symbol. */
  esi: number;
  /** At most 65,535 symbols, end to end. */
  symbols: Uint8Array;
}

/** For a writer that streams. Gives the offset of the group's symbols. */
export function writeGroupHeader(
  target: Uint8Array,
  offset: number,
  { sbn, esi, count }: { sbn: number; esi: number; count: number },
  scheme: Oti['scheme'],
): number {
  const bytes = Buffer.from(target.buffer, target.byteOffset, target.length);
  return bytes.writeUInt32BE(sbn * 2 ** esiBitsOf(scheme) + esi, bytes.writeUInt16BE(count, offset));
}

/** A short last symbol is padded with zeros. */
export function writeSymbolContainer(groups: SymbolGroup[], { scheme, symbolSize }: SymbolFormat): Buffer {
  const countOf = ({ symbols }: SymbolGroup): number => Math.ceil(symbols.length / symbolSize);
  const size = groups.reduce((sum, group) => sum + GROUP_HEADER_BYTES + countOf(group) * symbolSize, 0);
  const bytes = Buffer.alloc(size);
  let at = 0;
  for (const group of groups) {
    at = writeGroupHeader(bytes, at, { ...group, count: countOf(group) }, scheme);
    bytes.set(group.symbols, at);
    at += countOf(group) * symbolSize;
  }
  return bytes;
}

/** The groups are views of `bytes`. Under No-Code the very last symbol may lack its padding. Throws a `ProcedureError`. */
export function readSymbolContainer(bytes: Uint8Array, { scheme, symbolSize }: SymbolFormat): SymbolGroup[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const esis = 2 ** esiBitsOf(scheme);
  const groups: SymbolGroup[] = [];
  for (let at = 0; at < bytes.length;) {
    const start = at + GROUP_HEADER_BYTES;
    if (start > bytes.length)
      throw new ProcedureError(`The symbol container ends inside the group header at byte ${at}`);
    const [count, id] = [view.getUint16(at), view.getUint32(at + 2)];
    const symbols = bytes.subarray(start, start + count * symbolSize);
    if (count * symbolSize - symbols.length >= (scheme === 'none' ? symbolSize : 1)) {
      throw new ProcedureError(
        `The group at byte ${at} has ${symbols.length} bytes, but needs ${count} symbols of ${symbolSize} bytes`,
      );
    }
    if (count > 0) groups.push({ sbn: Math.floor(id / esis), esi: id % esis, symbols });
    at = start + symbols.length;
  }
  return groups;
}
