// Runs `bmsc get`: waits for one resource, and writes it to a file or to standard output.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { accessSync, constants, createWriteStream, statSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { get as httpGet, type IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { parseMbmsUrl } from '@bmsc/announcement';
import { describeSystemError, parseEndpoint } from '@bmsc/udp';
import { UsageError } from '../failure';
import { interruption } from '../interruption';
import { formatBytes, printable } from '../terminal/text';
import { type ReceiverOptions, withClient } from './receiver';

export interface GetOptions extends ReceiverOptions {
  out?: string;
  timeout: number;
  dns?: string;
}

export async function get(url: string, options: GetOptions): Promise<void> {
  const { out, dns, timeout: timeoutSeconds } = options;
  try {
    parseMbmsUrl(url);
    if (dns !== undefined && !isIP(dns)) parseEndpoint(dns);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  if (out !== undefined) checkWritable(out);
  const interrupted = interruption();
  await withClient(options, { storageLimitBytes: Infinity }, async (client) => {
    client.on('warning', (message) => console.error(printable(message)));
    const wanted = client.get(url, { timeoutSeconds, dnsServers: dns === undefined ? undefined : [dns] });
    const resource = await Promise.race([wanted, interrupted]).catch((cause: Error) => {
      throw new Error(printable(cause.message), { cause });
    });
    if (!resource) throw new Error('Interrupted.');
    const [response] = (await once(httpGet(resource.fileLocation), 'response')) as [IncomingMessage];
    if (response.statusCode !== 200)
      throw new Error(printable(`${resource.fileUri} was replaced as it was read; try again.`));
    await write(response, out).catch((cause: unknown) => {
      throw cannotWrite(out ?? 'standard output', cause);
    });
    if (out !== undefined)
      console.error(printable(`${out}  ${formatBytes(resource.size)}  ${resource.contentType}`.trimEnd()));
  });
}

/** Before the wait, so that a file that is sent once is not lost to a mistyped path. */
function checkWritable(out: string): void {
  try {
    const found = statSync(out, { throwIfNoEntry: false });
    if (found?.isDirectory()) throw new Error('it is a folder');
    accessSync(found ? out : dirname(out), constants.W_OK);
  } catch (cause) {
    throw cannotWrite(out, cause);
  }
}

/** A regular file is replaced only by a whole one. */
async function write(content: IncomingMessage, out: string | undefined): Promise<void> {
  if (out === undefined) return pipeline(content, process.stdout, { end: false });
  if (statSync(out, { throwIfNoEntry: false })?.isFile() === false) return pipeline(content, createWriteStream(out));
  const part = join(dirname(out), `.bmsc-${randomUUID()}.part`);
  try {
    await pipeline(content, createWriteStream(part));
    await rename(part, out);
  } finally {
    await rm(part, { force: true });
  }
}

function cannotWrite(target: string, cause: unknown): Error {
  return new Error(`Cannot write to ${target}: ${describeSystemError(cause)}.`, { cause });
}
