// Pulls a listed file into the spool (TS 26.348 A.1.2).
import type { IncomingMessage } from 'node:http';
import { decodedBody } from '@bmsc/http';
import type { Claim } from '@bmsc/jobs';
import { latestFetchMs, retryMs } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { checkQuota, sizeLimit, Spool } from '@bmsc/spool';
import { Store, type ProviderRow, type SessionRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { IngestMeter } from '../monitoring/ingest-meter';
import { chooseContentType } from '../storage/content-type';
import { causeOf, Origins, validatorsOf } from './origin';

@Injectable()
export class Fetcher {
  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly origins: Origins,
    private readonly environment: Environment,
    private readonly meter: IngestMeter,
  ) {}

  fetch(claim: Claim): Promise<void> {
    const { row: file } = claim;
    return this.origins.pull(claim, {
      before: async (session) => {
        if (Date.now() >= latestFetchMs(file.entry)) throw new Error('its latest fetch time has passed');
        if (file.status === 'pending') await this.store.showWorkBegun(session, file, 'fetch-started');
      },
      take: (response, session, provider) =>
        response.statusCode === 304
          ? claim.finishWith({ type: 'fetch-unchanged' })
          : this.take(claim, session, provider, response),
      fail: (error, httpStatus) =>
        claim.finish((change, session, object) => {
          const reason = `The fetch failed: ${causeOf(error)}.`;
          const dueMs = retryMs(object.entry, object.failures + 1, change.nowMs);
          return change.objects.apply(session, [
            { object, event: { type: 'fetch-failed', reason, httpStatus, retryMs: dueMs } },
          ]);
        }),
    });
  }

  private async take(
    claim: Claim,
    session: SessionRow,
    provider: ProviderRow,
    response: IncomingMessage,
  ): Promise<void> {
    const { row: file } = claim;
    const firstByteMs = Date.now();
    await this.store.showWorkBegun(session, file, 'fetch-started');
    const limit = await sizeLimit(this.store, provider, this.environment.settings, { objectId: file.id });
    if (Number(response.headers['content-length']) > limit.maxBytes) throw limit.refusal;
    const contentType = chooseContentType(response.headers['content-type'], file.location.replace(/[?#].*/, ''));
    const validators = validatorsOf(response);
    await this.spool.receive(decodedBody(response), limit, async (content, keep) => {
      await claim.finish(async (change, locked, object) => {
        const isSame = object.content?.hash === content.hash && !object.status.endsWith('failed');
        const version = { content, contentType, modifiedMs: Date.now(), targetMs: object.targetMs };
        await change.objects.apply(locked, [
          {
            object,
            event: isSame ? { type: 'fetch-unchanged', validators } : { type: 'arrived', version, validators },
          },
        ]);
        await checkQuota(change, provider);
        await keep(change);
      });
      this.meter.taken('pull', file, content.size, firstByteMs);
    });
  }
}
