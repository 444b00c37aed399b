// What a node's jobs work with: ffmpeg, a folder each, and the images and captions that the options name.
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readDocument, type Outbound } from '@bmsc/http';
import { decodeText } from '@bmsc/model';
import { describeError, type Environment } from '@bmsc/runtime';
import type { Store } from '@bmsc/store';
import {
  FILES,
  imageFormatOf,
  oversizeIn,
  readCues,
  readErrors,
  redrawArguments,
  targetOf,
  TranscodeError,
  type Cue,
  type ImageFormat,
  type Job,
  type Medium,
  type Transcode,
} from '@bmsc/transcoding';
import { charsetOf } from '@bmsc/xml';
import { Ffmpeg, type Place } from './ffmpeg';
import type { TranscodeMeter } from './meter';

export const MAX_SIDE_BYTES = 8 * 2 ** 20;
const REMOVAL = { recursive: true, force: true, maxRetries: 3 };

type Reader<Result> = (bytes: Buffer, charset?: string) => Result;

export class FfmpegWorkspace {
  readonly ffmpeg: Ffmpeg;
  private readonly root: string;

  constructor(
    readonly store: Store,
    readonly environment: Environment,
    readonly meter: TranscodeMeter,
    private readonly outbound: Outbound,
    private readonly nodeId: string,
  ) {
    this.ffmpeg = new Ffmpeg(environment.settings.ffmpegPath);
    this.root = join(environment.settings.spoolDir, 'transcoding');
  }

  async inFolder<Result>(work: (cwd: string) => Promise<Result>): Promise<Result> {
    await mkdir(this.root, { recursive: true, mode: 0o700 });
    const cwd = await mkdtemp(join(this.root, `${this.nodeId}.`));
    try {
      return await work(cwd);
    } finally {
      await rm(cwd, REMOVAL);
    }
  }

  /** Removes the folders of nodes that were killed. */
  async sweep(): Promise<void> {
    const names = await readdir(this.root).catch(() => []);
    const known = await this.store.transcodingNodes.prune();
    for (const name of names) if (!known.includes(name.split('.')[0])) await rm(join(this.root, name), REMOVAL);
  }

  /** Puts the watermark and the album art into the job's folder, and reads the captions at a URL. */
  async furnish(
    options: Transcode,
    medium: Medium,
    providerId: number,
    { cwd, signal }: Place,
  ): Promise<{ job: Job; cues?: Cue[] }> {
    const { entitlement } = await this.store.providers.get(providerId);
    const { fetchTimeoutSeconds, transcodeMaxPixels: maxPixels } = this.environment.settings;
    const fetch = async <Result>(name: string, url: string, read: Reader<Result>): Promise<Result> => {
      const idleMs = fetchTimeoutSeconds * 1000;
      try {
        const response = await this.outbound.send(entitlement, {
          url,
          headers: {},
          idleMs,
          totalMs: 4 * idleMs,
          signal,
        });
        try {
          if (response.statusCode !== 200) throw new Error(`the server answered ${response.statusCode}`);
          return read(await readDocument(response, MAX_SIDE_BYTES), charsetOf(response.headers['content-type']));
        } finally {
          response.destroy();
        }
      } catch (error) {
        signal.throwIfAborted();
        throw new TranscodeError(`${name}.url cannot be used: ${describeError(error).replace(/\.$/, '')}`);
      }
    };
    const image = async (name: 'watermark' | 'album-art', file: string): Promise<ImageFormat | undefined> => {
      const url = options[name]?.url;
      if (!url) return undefined;
      const { bytes, format } = await fetch(name, url, (bytes) => ({ bytes, format: imageFormatOf(bytes) }));
      await writeFile(join(cwd, FILES.fetchedImage), bytes);
      const { log, failure } = await this.ffmpeg.run('ffmpeg', redrawArguments(format, file, maxPixels), {
        cwd,
        signal,
      });
      const damage = failure ?? readErrors(log) ?? (existsSync(join(cwd, file)) ? undefined : 'it has no picture');
      const fault = oversizeIn(log, maxPixels) ?? (damage && `the image is damaged (${damage})`);
      if (fault) throw new TranscodeError(`${name}.url cannot be used: ${fault}`);
      // A cover that is attached, and not drawn, goes on air as it came.
      if (name === 'album-art' && !targetOf(options, medium).still) await writeFile(join(cwd, file), bytes);
      return format;
    };
    const { watermark, captions } = options;
    if (watermark?.text) await writeFile(join(cwd, FILES.text), watermark.text);
    const images = { watermark: await image('watermark', FILES.watermark), art: await image('album-art', FILES.art) };
    const cues = captions?.url
      ? await fetch('captions', captions.url, (bytes, charset) => readCues(decodeText(bytes, charset)))
      : undefined;
    return { job: { options, images, maxPixels }, cues };
  }
}
