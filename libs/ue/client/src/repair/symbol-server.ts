// Fetches symbols from a file repair server (TR 26.946 7.2.1.4).
import {
  type EsiRun,
  GROUP_HEADER_BYTES,
  readRepairError,
  readSymbolContainer,
  repairUrl,
  type RepairQuery,
  SYMBOL_CONTAINER_TYPE,
} from '@bmsc/adp';
import { Refused, type Answer, type Unicast } from '../procedures/unicast';
import type { Repairable, RepairServer, SymbolRun } from './repairable';

export class SymbolServer implements RepairServer {
  private knowsToi = true;

  constructor(
    readonly uri: string,
    private readonly target: Repairable,
    private readonly unicast: Unicast,
    private readonly signal: AbortSignal,
  ) {}

  async fetch(runs: SymbolRun[]): Promise<void> {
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
    const { 'content-type': type = 'untyped' } = headers;
    if (!type.toLowerCase().startsWith(SYMBOL_CONTAINER_TYPE.toLowerCase())) {
      throw new Error(`its answer is ${type}, and must be ${SYMBOL_CONTAINER_TYPE}`);
    }
    for (const { sbn, esi, symbols } of readSymbolContainer(body, oti)) target.addSymbols(sbn, esi, symbols);
  }

  /** The TOI tells apart transmissions of the same bytes with other FEC. TS 26.346 lacks it, so a server may refuse it. */
  private async ask(query: RepairQuery, maxBytes: number): Promise<Answer> {
    const { toi } = this.target.file;
    const named = this.knowsToi && typeof toi === 'number' ? { ...query, toi } : query;
    try {
      return await this.unicast.ask(repairUrl(this.uri, named), { maxBytes, signal: this.signal });
    } catch (error) {
      if (named === query || !(error instanceof Refused && error.status === 400)) throw error;
      const refusal = readRepairError(error.firstLine);
      // Without a digest before it, the TOI may have been taken for a part of the file's name.
      if (refusal === 'outOfRange' || (refusal === 'fileNotFound' && query.contentMd5)) throw error;
      this.knowsToi = false;
      return this.ask(query, maxBytes);
    }
  }
}
