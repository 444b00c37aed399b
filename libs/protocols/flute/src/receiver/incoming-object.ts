// The state of one described object: collecting its symbols, complete, or dropped.
import { isDeepStrictEqual } from 'node:util';
import type { FdtFile } from '../fdt/fdt';
import { reasonOf } from '../reason';
import { BlockLayout } from '../schemes/block-layout';
import { esiBitsOf, requireFormat } from '../schemes/formats';
import { noCodeOti } from '../schemes/no-code';
import type { Oti } from '../schemes/scheme-format';
import type { AlcPacket } from '../wire/parse-packet';
import { Assembly, type AssemblyOwner, checkBlocksFit, type MissingSymbols } from './assembly';
import { checkContentEncoding } from './content';
import type { ReceiverContext } from './context';
import type { ReceivedObject, SessionId } from './events';

/** Whether two records differ in something that both of them state. */
function contradict<T extends object>(a: T, b: T, keys: (keyof T)[]): boolean {
  return keys.some((key) => a[key] !== undefined && b[key] !== undefined && !isDeepStrictEqual(a[key], b[key]));
}

function complement<T extends object>(known: T, more: T): T {
  return { ...more, ...Object.fromEntries(Object.entries(known).filter(([, value]) => value !== undefined)) };
}

export class IncomingObject implements ReceivedObject, AssemblyOwner {
  state: 'collecting' | 'complete' | 'dropped' = 'collecting';
  usedFec = false;
  heardAtMs: number | undefined;
  expiresMs = 0;
  private offered = false;
  private layout: BlockLayout | undefined;
  private assembly: Assembly | undefined;

  constructor(
    readonly session: SessionId,
    public file: FdtFile,
    private readonly context: ReceiverContext,
    /** Called when symbols have come by another way than the session. */
    private readonly onRepair: () => void,
  ) {}

  get oti(): Oti | undefined {
    return this.layout?.oti;
  }

  get receivedBytes(): number {
    return (this.state === 'complete' ? this.oti?.transferLength : this.assembly?.receivedBytes) ?? 0;
  }

  missingSymbols(): MissingSymbols[] {
    return this.layout && this.state !== 'complete' ? Assembly.missingSymbols(this.layout, this.assembly) : [];
  }

  undecodedPieces(): Iterable<{ position: number; bytes: Uint8Array }> {
    return this.assembly?.undecodedPieces() ?? [];
  }

  repairEsis(sbn: number): readonly number[] {
    return this.assembly?.repairEsis.get(sbn) ?? [];
  }

  addSymbols(sbn: number, esi: number, symbols: Uint8Array): void {
    if (this.state !== 'collecting' || !this.layout) return;
    this.assemble(this.layout, { payloadId: sbn * 2 ** esiBitsOf(this.layout.oti.scheme) + esi, symbols });
    this.onRepair();
  }

  refuse(): void {
    this.end('dropped');
  }

  retry(): void {
    this.state = 'collecting';
  }

  /** An empty file has no packet to wait for. */
  offerAgain(): void {
    this.offered = this.state !== 'collecting';
    if (this.layout?.blockCount !== 0 && this.file.contentLength !== 0) return;
    this.resumeIfOffered();
    this.describe(this.file);
  }

  resumeIfOffered(): void {
    if (!this.offered) return;
    this.offered = false;
    this.state = 'collecting';
    this.context.emit({ type: 'described', object: this });
  }

  /** A later instance may add to a description, but not change it (RFC 3926 3.3). If it does, the TOI is reused. */
  isContradictedBy(other: FdtFile): boolean {
    const { file } = this;
    return (
      contradict(file, other, [
        'contentLocation',
        'contentLength',
        'transferLength',
        'contentEncoding',
        'contentMd5',
      ]) || contradict(file.fec, other.fec, ['encodingId', 'symbolSize', 'maxBlockSymbols', 'schemeInfo'])
    );
  }

  /** An empty file is complete with its description alone. */
  describe(file: FdtFile): void {
    this.file = { ...complement(this.file, file), fec: complement(this.file.fec, file.fec) };
    if (this.state === 'collecting') this.learnLayout(undefined);
    this.completeIfWhole();
  }

  /** False when the packet has to wait, because neither it nor the description says how the object is cut. */
  add(packet: AlcPacket): boolean {
    if (this.state === 'collecting') this.learnLayout(packet);
    if (this.state !== 'collecting') return true;
    if (!this.layout) return false;
    this.assemble(this.layout, packet);
    return true;
  }

  takeBlock(position: number, bytes: Uint8Array): void {
    this.context.emit({ type: 'block', object: this, position, bytes });
  }

  /** It starts again with the next packet. */
  evict(): void {
    this.context.emit({
      type: 'failed',
      object: this,
      reason: 'its symbols had to make room for those of newer files',
    });
    this.end(this.state);
  }

  fail(reason: string): void {
    if (this.state === 'collecting') this.context.emit({ type: 'failed', object: this, reason });
    this.end('dropped');
  }

  /** The FDT is asked before EXT_FTI, which some senders lay out wrongly for Raptor. */
  private learnLayout(packet: AlcPacket | undefined): void {
    if (this.layout) return;
    const { fec, contentEncoding, contentLength } = this.file;
    const transferLength = this.file.transferLength ?? (contentEncoding ? undefined : contentLength);
    const encodingId = fec.encodingId ?? packet?.codepoint;
    try {
      checkContentEncoding(contentEncoding);
      let oti: Oti | undefined = transferLength === 0 ? noCodeOti(0, 1, 1) : undefined;
      if (!oti && encodingId !== undefined) {
        const format = requireFormat(encodingId);
        oti = transferLength === undefined ? undefined : format.otiFromFdt(transferLength, fec);
        oti ??= packet?.fti && format.otiFromExtension(packet.fti);
      }
      if (!oti) return;
      const layout = new BlockLayout(oti);
      checkBlocksFit(layout, this.context.symbols.limitBytes);
      this.layout = layout;
    } catch (error) {
      this.fail(reasonOf(error));
    }
  }

  private assemble(layout: BlockLayout, symbols: Pick<AlcPacket, 'payloadId' | 'symbols'>): void {
    this.assembly ??= new Assembly(layout, this.context.symbols, this, this.context.blockMemory);
    this.assembly.add(symbols);
    this.completeIfWhole();
  }

  private completeIfWhole(): void {
    if (this.state !== 'collecting' || !(this.assembly?.complete ?? this.layout?.blockCount === 0)) return;
    this.usedFec = this.assembly?.usedFec ?? false;
    this.end('complete');
    this.context.emit({ type: 'complete', object: this });
  }

  private end(state: IncomingObject['state']): void {
    this.assembly?.release();
    this.assembly = undefined;
    this.state = state;
  }
}
