// Fetches symbols from a file repair server (TS 26.346 9.3.6.1, 9.3.7).
import { BlockLayout } from '@bmsc/flute';
import {
  type EsiRun,
  GROUP_HEADER_BYTES,
  readRepairError,
  readSymbolContainer,
  repairUrl,
  type RepairQuery,
  SYMBOL_CONTAINER_TYPE,
} from '@bmsc/adp';
import { Refused, TooLong, type Answer } from '../procedures/unicast';
import { holdsFiles } from './range-answer';
import { RangeServer } from './range-server';
import type { Link, Repairable, RepairServer, SymbolRun } from './repairable';

/** After these answers, 9.3.7.1 has a receiver ask for the entire file. */
function callsForWholeFile(error: unknown): boolean {
  if (error instanceof TooLong) return holdsFiles(error);
  if (!(error instanceof Refused)) return false;
  return error.status === 501 || (error.status === 400 && readRepairError(error.firstLine) === 'outOfRange');
}

export class SymbolServer implements RepairServer {
  private knowsToi = true;
  private wholeFile: RangeServer | undefined;

  constructor(
    readonly uri: string,
    private readonly target: Repairable,
    private readonly unicast: Link,
    private readonly signal: AbortSignal,
  ) {}

  async fetch(runs: SymbolRun[]): Promise<void> {
    if (!this.wholeFile) {
      try {
        if (await this.fetchSymbols(runs)) return;
      } catch (error) {
        if (!callsForWholeFile(error)) throw error;
      }
      const { contentLocation: fileUri, contentMd5 } = this.target.file;
      const url = repairUrl(this.uri, { fileUri, contentMd5, blocks: [] });
      this.wholeFile = new RangeServer(url, this.target, this.unicast, this.signal, true);
    }
    // The runs may be of repair symbols, which no file holds.
    const layout = new BlockLayout(this.target.oti);
    const blocks = this.target.unfinishedBlocks();
    await this.wholeFile.fetch(blocks.map(({ sbn }) => ({ sbn, first: 0, count: layout.sourceSymbols(sbn) })));
  }

  /** False if the server gives complete files in their place. */
  private async fetchSymbols(runs: SymbolRun[]): Promise<boolean> {
    const { target } = this;
    const { file, oti } = target;
    const blocks: { sbn: number; esis: EsiRun[] }[] = [];
    for (const { sbn, ...run } of runs) {
      if (blocks.at(-1)?.sbn === sbn) blocks[blocks.length - 1].esis.push(run);
      else blocks.push({ sbn, esis: [run] });
    }
    const query = { fileUri: file.contentLocation, contentMd5: file.contentMd5, blocks };
    const maxBytes = runs.reduce((sum, { count }) => sum + count * (GROUP_HEADER_BYTES + oti.symbolSize), 0);
    const { headers, body } = await this.ask(query, maxBytes);
    target.repairBytes += body.length;
    if (holdsFiles({ headers })) return false;
    const { 'content-type': type = 'untyped' } = headers;
    if (!type.toLowerCase().startsWith(SYMBOL_CONTAINER_TYPE.toLowerCase())) {
      throw new Error(`its answer is ${type}, and must be ${SYMBOL_CONTAINER_TYPE}`);
    }
    for (const { sbn, esi, symbols } of readSymbolContainer(body, oti)) target.addSymbols(sbn, esi, symbols);
    return true;
  }

  /** The TOI tells apart transmissions of the same bytes with other FEC. TS 26.346 lacks it, so a server may refuse it. */
  private async ask(query: RepairQuery, maxBytes: number): Promise<Answer> {
    const { toi } = this.target.file;
    const named = this.knowsToi && typeof toi === 'number' ? { ...query, toi } : query;
    try {
      return await this.unicast.ask(repairUrl(this.uri, named), { maxBytes, signal: this.signal });
    } catch (error) {
      if (named === query || !(error instanceof Refused && [400, 501].includes(error.status))) throw error;
      const refusal = readRepairError(error.firstLine);
      // Without a digest before it, the TOI may have been taken for a part of the file's name.
      if (refusal === 'outOfRange' || (refusal === 'fileNotFound' && query.contentMd5)) throw error;
      this.knowsToi = false;
      return this.ask(query, maxBytes);
    }
  }
}
