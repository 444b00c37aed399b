// Feeds the directory: from announcement channels, and from the files that applications add.
import { createReadStream, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { MAX_BUNDLE_BYTES, MBS_SACH_TSI, readBundle, type ReceivedFragment } from '@bmsc/announcement';
import type { ReceivedObject } from '@bmsc/flute';
import type { Collector } from '@bmsc/receiver';
import { describeSystemError } from '@bmsc/udp';
import type { Settings } from '../options';
import type { Unicast } from '../procedures/unicast';
import type { Directory } from './directory';
import type { Radio } from './radio';
import { lackingReferences } from './references';
import { fluteBearers } from './schedule';
import { Tuner } from './tuner';

export interface AddSAResponse {
  value: 'SUCCESS' | 'SA_FILE_INVALID';
  message: string;
}

const SACH_TSI = 0;
/** By these an announcement is told from the files of a service that shares its session. */
const ANNOUNCEMENT_TYPE = /^(multipart\/related|application\/(3gpp-)?mbm?s-(user-service|envelope))/i;
const MAX_REFERENCE_BYTES = 1 << 20;
const FETCH_TIMEOUT_MS = 30_000;

export class Discovery implements Collector {
  /** Whether an announcement has come over a channel. */
  heard = false;
  private readonly tuner: Tuner;
  private closed = false;

  constructor(
    private readonly sach: Settings['sach'],
    private readonly directory: Directory,
    private readonly radio: Radio,
    private readonly unicast: Unicast,
  ) {
    this.tuner = new Tuner(radio, this);
  }

  /** Resolves with the faults of the channels that could not be joined. */
  tune(): Promise<string[]> {
    const { sach } = this;
    const own = sach ? [SACH_TSI, MBS_SACH_TSI].map((tsi) => ({ ...sach, tsi })) : [];
    const added = this.directory.channels.flatMap((channel) => fluteBearers(channel, Date.now() / 1000));
    return this.tuner.tune(this.closed ? [] : [...own, ...added]);
  }

  /** `location` is a path, or a URL of the scheme file, http or https. Resolves with the warnings. */
  async add(location: string, bytes?: Uint8Array): Promise<string[]> {
    const file = bytes ?? (await load(location));
    const { referenced, faults } = await this.fetchReferences(location, file);
    const warnings = this.directory.put('added', location, file, Date.now() / 1000, referenced);
    return [...faults, ...warnings, ...(await this.tune())];
  }

  private async fetchReferences(
    location: string,
    file: Uint8Array,
  ): Promise<{ referenced: ReceivedFragment[]; faults: string[] }> {
    const urls = this.unicast.isOn ? lackingReferences(readBundle(file, { location }).services, location) : [];
    const referenced: ReceivedFragment[] = [];
    const faults: string[] = [];
    const signal = AbortSignal.timeout(FETCH_TIMEOUT_MS);
    for (const url of urls) {
      try {
        const { body } = await this.unicast.ask(url, { maxBytes: MAX_REFERENCE_BYTES, signal });
        referenced.push(...readBundle(body, { location: url, maxBytes: MAX_REFERENCE_BYTES }).fragments);
      } catch (error) {
        faults.push(`Cannot read ${url}: ${describeSystemError(error)}`);
      }
    }
    return { referenced, faults };
  }

  /** `add`, as the APIs answer it (TS 26.347 6.2.3.23). */
  answerAddSA(location: string, mimeType?: string): Promise<AddSAResponse> {
    return this.add(location).then(
      (warnings) => ({ value: 'SUCCESS', message: warnings.join('\n') }),
      ({ message }: Error) => ({
        value: 'SA_FILE_INVALID',
        message: mimeType ? `${message} (given as ${mimeType})` : message,
      }),
    );
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.tune();
  }

  wants(object: ReceivedObject): boolean {
    const { contentLocation, contentType = '', contentLength = 0, transferLength = 0 } = object.file;
    const isAnnouncement = ANNOUNCEMENT_TYPE.test(contentType) || this.directory.hasHeard(contentLocation);
    if (!isAnnouncement && this.directory.isContent(object.session)) return false;
    if (Math.max(contentLength, transferLength) <= MAX_BUNDLE_BYTES) return true;
    this.dropped(object, `it is larger than the limit of ${MAX_BUNDLE_BYTES} bytes`);
    return false;
  }

  take(object: ReceivedObject, path: string, size: number): void {
    try {
      if (size > MAX_BUNDLE_BYTES) throw new Error(`it is larger than the limit of ${MAX_BUNDLE_BYTES} bytes`);
      this.heard = true;
      const { contentLocation } = object.file;
      const warnings = this.directory.put('channel', contentLocation, readFileSync(path), Date.now() / 1000);
      for (const warning of warnings) this.radio.warn(`The announcement ${contentLocation}: ${warning}`);
    } catch (error) {
      this.dropped(object, describeSystemError(error));
    } finally {
      rmSync(path, { force: true });
    }
  }

  /** The carousel's next round brings the rest. */
  incomplete(): void {}

  dropped({ file }: ReceivedObject, reason?: string): void {
    if (reason && !this.closed) this.radio.warn(`The announcement ${file.contentLocation} is not used: ${reason}`);
  }
}

async function load(location: string): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of await open(location)) {
      size += chunk.length;
      if (size > MAX_BUNDLE_BYTES) throw new Error(`it is larger than the limit of ${MAX_BUNDLE_BYTES} bytes`);
      chunks.push(chunk);
    }
  } catch (cause) {
    throw new Error(`Cannot read ${location}: ${describeSystemError((cause as Error).cause ?? cause)}.`, { cause });
  }
  return Buffer.concat(chunks);
}

async function open(location: string): Promise<AsyncIterable<Uint8Array>> {
  if (!/^https?:/i.test(location))
    return createReadStream(/^file:/i.test(location) ? fileURLToPath(location) : location);
  const response = await fetch(location, { signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) });
  if (response.ok && response.body) return response.body;
  await response.body?.cancel();
  throw new Error(`the server answered ${response.status}`);
}
