// Whether the process runs, and whether it can do its work.
import { Environment, within } from '@bmsc/runtime';
import { Store } from '@bmsc/store';
import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { Needs } from './access/guard';
import { Described } from './described';
import { unavailable } from './problem-filter';

const DATABASE_MS = 5000;

const healthSchema = z.object({ status: z.string() });

@Controller()
@Needs('nothing')
export class HealthController {
  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
  ) {}

  @Get('healthz')
  @Described({ summary: 'Whether the process runs', answer: healthSchema })
  alive(): { status: string } {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Described({ summary: 'Whether it has started and reaches its database', answer: healthSchema })
  async ready(): Promise<{ status: string }> {
    const { phase } = this.environment;
    if (phase !== 'ready') throw unavailable(`The BM-SC is ${phase}.`);
    await within(DATABASE_MS, this.store.ping()).catch(() => {
      throw unavailable('The database is out of reach.');
    });
    return { status: 'ready' };
  }
}
