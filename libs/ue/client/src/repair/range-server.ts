// Fetches source symbols as byte ranges from an ordinary web server (RFC 9110 14).
import { partition } from '@bmsc/fec';
import { BlockLayout, type FdtFile } from '@bmsc/flute';
import { PART_HEADER_BYTES, type Part, checkLength, holdsFiles, readFilePart, readParts } from './range-answer';
import type { Link, Repairable, RepairServer, SymbolRun } from './repairable';

/** A server may ignore the ranges and send the whole file, which is taken up to this size. */
const MAX_WHOLE_BYTES = 64 << 20;

/** The share of one sub-block in a run of symbols. It has `size` bytes of each, at `inSymbol`. */
interface Stripe {
  start: number;
  /** Exclusive, and without the padding. */
  end: number;
  size: number;
  inSymbol: number;
}

/** The entity tag that pins the version. Two gzip forms of one file may differ, so there the digest stands in for one. */
function tagOf({ etag, contentEncoding, contentMd5 }: FdtFile): string | undefined {
  const tag = etag ?? (contentEncoding && contentMd5);
  return tag && (tag.endsWith('"') ? tag : `"${tag}"`);
}

/** One that an FDT names. It has a file that was sent as gzip under `.gz` (TS 26.346 9.3.6.2). */
export function alternateServer(uri: string, target: Repairable, link: Link, signal: AbortSignal): RangeServer {
  if (target.file.contentEncoding !== 'gzip') return new RangeServer(uri, target, link, signal);
  return new RangeServer(uri.replace(/[?#]|$/, '.gz$&'), target, link, signal, !tagOf(target.file));
}

export class RangeServer implements RepairServer {
  private readonly layout: BlockLayout;
  private whole: Part[] | undefined;

  constructor(
    readonly uri: string,
    private readonly target: Repairable,
    private readonly unicast: Link,
    private readonly signal: AbortSignal,
    /** Takes the symbols from the whole file, which it asks for without a range. */
    private readonly asksWhole = false,
  ) {
    this.layout = new BlockLayout(target.oti);
  }

  async fetch(runs: SymbolRun[]): Promise<void> {
    const { symbolSize } = this.target.oti;
    const stripes = runs.map((run) => this.stripesOf(run));
    const parts = this.whole ?? (await this.ask(stripes.flat()));
    for (const [index, { sbn, first, count }] of runs.entries()) {
      const symbols = Buffer.alloc(count * symbolSize);
      for (const stripe of stripes[index]) {
        const { size, inSymbol } = stripe;
        const bytes = bytesOf(stripe, parts);
        for (let at = 0; at < bytes.length; at += size) {
          bytes.copy(symbols, (at / size) * symbolSize + inSymbol, at, at + size);
        }
      }
      this.target.addSymbols(sbn, first, symbols);
    }
  }

  /** RFC 5053 5.3.1.2: a symbol is made of one piece from each sub-block. */
  private stripesOf({ sbn, first, count }: SymbolRun): Stripe[] {
    const { symbolSize, subBlocks, alignment, transferLength } = this.target.oti;
    const { large, small, largeCount } = partition(symbolSize / alignment, subBlocks);
    const stripes: Stripe[] = [];
    for (let subBlock = 0, inSymbol = 0; subBlock < subBlocks; subBlock++) {
      const size = (subBlock < largeCount ? large : small) * alignment;
      const start = this.layout.position(sbn) + inSymbol * this.layout.sourceSymbols(sbn) + first * size;
      if (start < transferLength)
        stripes.push({ start, end: Math.min(start + count * size, transferLength), size, inSymbol });
      inSymbol += size;
    }
    return stripes;
  }

  private async ask(stripes: Stripe[]): Promise<Part[]> {
    if (stripes.length === 0) return [];
    const { file, oti } = this.target;
    const ranges: { start: number; end: number }[] = [];
    for (const { start, end } of stripes.toSorted((a, b) => a.start - b.start)) {
      if (ranges.at(-1)?.end === start) ranges[ranges.length - 1].end = end;
      else ranges.push({ start, end });
    }
    const tag = tagOf(file);
    const headers = {
      ...(!this.asksWhole && { Range: `bytes=${ranges.map(({ start, end }) => `${start}-${end - 1}`).join(',')}` }),
      'Accept-Encoding': file.contentEncoding ?? 'identity',
      ...(tag && !this.asksWhole && { 'If-Match': tag }),
    };
    const maxBytes =
      Math.min(oti.transferLength, MAX_WHOLE_BYTES) +
      (ranges.length + 1) * PART_HEADER_BYTES +
      file.contentLocation.length;
    const answer = await this.unicast.ask(this.uri, { headers, maxBytes, signal: this.signal });
    this.target.repairBytes += answer.body.length;
    if (answer.status === 206) return readParts(answer, oti.transferLength);
    // The file may be multipart itself.
    const isWrapped = holdsFiles(answer) && answer.body.length !== oti.transferLength;
    const bytes = isWrapped ? readFilePart(answer, file.contentLocation) : answer.body;
    checkLength(bytes.length, oti.transferLength);
    return (this.whole = [{ start: 0, bytes }]);
  }
}

function bytesOf({ start, end }: Stripe, parts: Part[]): Buffer {
  const part = parts.find((one) => one.start <= start && end <= one.start + one.bytes.length);
  if (!part) throw new Error(`its answer lacks the bytes ${start}-${end - 1}`);
  return part.bytes.subarray(start - part.start, end - part.start);
}
