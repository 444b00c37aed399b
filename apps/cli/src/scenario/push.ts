// Pushes the files that a scenario lists for a session.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { pushUrlOf, XmbError, type XmbClient } from '@bmsc/xmb-client';
import type { AppliedSession } from './applied-session';
import type { Report } from './report';

const RETRY_MS = 1000;

/** A file that the push folder already holds with the same bytes is not sent again. */
export async function pushFiles(
  { name, entry, xmb, view }: AppliedSession,
  report: Report,
  signal: AbortSignal,
): Promise<void> {
  for (const [index, { file, deadlineSeconds }] of entry.push.entries()) {
    const url = `${pushUrlOf(view)}${encodeURIComponent(basename(file))}`;
    const { refuse } = entry.place.below('push', index);
    const tag = await patiently(() => tagAt(xmb, url), signal).catch(refuse);
    const same = tag !== undefined && tag === `"${await sha256Of(file)}"`;
    const push = (): Promise<void> =>
      xmb.push(view, basename(file), createReadStream(file, { signal }), { deadlineSeconds });
    if (!same) await patiently(push, signal).catch(refuse);
    const outcome = tag === undefined ? 'created' : same ? 'unchanged' : 'updated';
    report.add({ kind: 'file', name: `${name}/${basename(file)}`, outcome });
  }
}

async function tagAt(xmb: XmbClient, url: string): Promise<string | undefined> {
  const answer = await xmb.request('HEAD', url);
  if (answer.status === 429) throw new XmbError(answer);
  return answer.status === 200 ? answer.headers.etag : undefined;
}

/** Waits out a full backlog, and the limit on requests. */
async function patiently<Result>(request: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
  for (;;) {
    try {
      return await request();
    } catch (error) {
      if (!(error instanceof XmbError && error.status === 429)) throw error;
      await sleep(RETRY_MS, undefined, { signal });
    }
  }
}

async function sha256Of(file: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(file), hash);
  return hash.digest('hex');
}
