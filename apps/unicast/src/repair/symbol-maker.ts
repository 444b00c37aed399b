// Hands FEC work to the repair thread, which is started when first needed, and again after a crash.
import { Worker } from 'node:worker_threads';
import { Problem } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { SymbolAnswer, SymbolJob } from './thread';

@Injectable()
export class SymbolMaker implements OnModuleDestroy {
  private readonly waiting = new Map<number, (answer: SymbolAnswer) => void>();
  private worker?: Worker;
  private lastId = 0;

  constructor(private readonly environment: Environment) {}

  async make(job: Omit<SymbolJob, 'id'>): Promise<Uint8Array> {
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
