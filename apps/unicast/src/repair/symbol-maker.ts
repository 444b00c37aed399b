// Hands FEC work to the repair thread, which is started when first needed, and again after a crash.
import { fstatSync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { Worker } from 'node:worker_threads';
import { SYMBOL_CONTAINER_TYPE, type BlockRequest } from '@bmsc/adp';
import { Problem } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import type { AiredObjectRow } from '@bmsc/store';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Answer } from './answer';
import { pieces, runsToSend, type SymbolRun } from './symbol-runs';
import type { SymbolAnswer, SymbolJob } from './thread';

@Injectable()
export class SymbolMaker implements OnModuleDestroy {
  private readonly waiting = new Map<number, (answer: SymbolAnswer) => void>();
  private worker?: Worker;
  private lastId = 0;

  constructor(private readonly environment: Environment) {}

  answer(object: AiredObjectRow, blocks: BlockRequest[]): Answer {
    const { runs, bytes } = runsToSend(blocks, object.oti, this.environment.settings.repairMaxBytes);
    return {
      status: 200,
      headers: { 'Content-Type': SYMBOL_CONTAINER_TYPE },
      symbols: runs.reduce((sum, { count }) => sum + count, 0),
      sections: [{ object, bytes, read: (file) => this.read(file, object, runs) }],
    };
  }

  private async *read(
    { fd }: FileHandle,
    { hash, oti }: AiredObjectRow,
    runs: SymbolRun[],
  ): AsyncGenerator<Uint8Array> {
    // An object that has been mended is another file, and gets encoders of its own.
    const key = `${hash} ${fstatSync(fd).ino}`;
    for (const parts of pieces(runs, oti.symbolSize)) yield await this.make({ fd, hash: key, oti, parts });
  }

  private async make(job: Omit<SymbolJob, 'id'>): Promise<Uint8Array> {
    const id = ++this.lastId;
    (this.worker ??= this.start()).postMessage({ ...job, id } satisfies SymbolJob);
    const answer = await new Promise<SymbolAnswer>((resolve) => this.waiting.set(id, resolve));
    this.waiting.delete(id);
    if ('error' in answer) throw answer.error;
    return answer.bytes;
  }

  async onModuleDestroy(): Promise<void> {
    await this.worker?.terminate();
  }

  private start(): Worker {
    const { settings, log } = this.environment;
    const worker = new Worker(require.resolve('#repair-thread'), {
      workerData: settings.repairCacheBytes,
      name: 'repair',
    });
    worker.on('message', (answer: SymbolAnswer) => this.waiting.get(answer.id)?.(answer));
    worker.on('error', (err) => log.error({ err }, 'The repair thread crashed'));
    worker.on('exit', () => {
      this.worker = undefined;
      const error = new Problem(503, 'The repair server was interrupted.', [], { 'Retry-After': '1' });
      for (const [id, resolve] of this.waiting) resolve({ id, error });
    });
    worker.unref();
    return worker;
  }
}
