// Converts one file inside a job's folder.
import { createDecipheriv } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { readFile, stat, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Content } from '@bmsc/model';
import {
  clipCues,
  companionSegment,
  fileArguments,
  FILES,
  IMAGES,
  outputSegment,
  oversizeIn,
  ownCaptionArguments,
  probeArguments,
  readCues,
  readErrors,
  readFacts,
  targetOf,
  thumbnailArguments,
  thumbnailCount,
  thumbnailFile,
  TranscodeError,
  writeAss,
  writeWebVtt,
  type Cue,
  type Facts,
  type Transcode,
} from '@bmsc/transcoding';
import type { Place } from './ffmpeg';
import { MAX_SIDE_BYTES, type FfmpegWorkspace } from './ffmpeg-workspace';

export interface Original {
  path: string;
  content: Content;
  location: string;
  providerId: number;
}

/** A file in the job's folder, and the last segment of its URL on air. */
export interface Product {
  file: string;
  segment: string;
  contentType: string;
}

export class FileConversion {
  constructor(
    private readonly workspace: FfmpegWorkspace,
    private readonly options: Transcode,
    private readonly place: Place,
  ) {}

  /** The output comes first, then its captions and thumbnails. */
  async run(original: Original): Promise<Product[]> {
    const { workspace, options, place } = this;
    const { transcodeMaxBytes: maxBytes } = workspace.environment.settings;
    const tooLarge = (what: string): Error =>
      new TranscodeError(`the ${what} is larger than the limit of ${maxBytes} bytes (transcode-max-bytes)`);
    if (original.content.size > maxBytes) throw tooLarge('file');
    await this.unlock(original);
    const facts = await this.probe(FILES.input);
    const { job, cues: fetched } = await workspace.furnish(options, 'file', original.providerId, place);
    const { format, captions } = targetOf(options, 'file');
    const products: Product[] = [
      { file: FILES.output, segment: outputSegment(original.location, options), contentType: format.type },
    ];
    const add = (file: string, ending: string, contentType: string): unknown =>
      products.push({ file, segment: companionSegment(original.location, options, ending), contentType });
    if (captions) {
      const cues = clipCues(fetched ?? (await this.ownCues(facts)), options.clip);
      await writeFile(this.pathOf(FILES.webVtt), writeWebVtt(cues));
      await writeFile(this.pathOf(FILES.ass), writeAss(cues));
      if (captions === 'sidecar') add(FILES.webVtt, '.vtt', 'text/vtt');
    }
    await this.ffmpeg(fileArguments(job, facts, maxBytes), facts.isRecording);
    if ((await stat(this.pathOf(FILES.output))).size >= maxBytes) throw tooLarge('output');
    const { seconds } = await this.checkOutput(facts);
    if (options.thumbnails) await this.ffmpeg(thumbnailArguments(job, seconds ?? 0), facts.isRecording);
    const { extension, type } = IMAGES[options.thumbnails?.format ?? 'jpeg'];
    for (let index = 0; index < thumbnailCount(options); index++) {
      add(thumbnailFile(index), `-thumbnail-${index + 1}.${extension}`, type);
    }
    return products;
  }

  private pathOf(name: string): string {
    return join(this.place.cwd, name);
  }

  /** We decrypt it ourselves, so that the key stands in no argument list. */
  private async unlock({ path, content }: Original): Promise<void> {
    if (!this.options.decryption) return symlink(path, this.pathOf(FILES.input));
    const { algorithm, key = '', iv, md5 } = this.options.decryption;
    const found = Buffer.from(content.md5, 'base64').toString('hex');
    if (md5 && md5 !== found) throw new TranscodeError(`the file's MD5 is ${found}, and decryption.md5 is ${md5}`);
    const decipher = createDecipheriv(algorithm, Buffer.from(key, 'hex'), Buffer.from(iv, 'hex'));
    const plain = createWriteStream(this.pathOf(FILES.input));
    await pipeline(createReadStream(path), decipher, plain, { signal: this.place.signal }).catch(
      (error: NodeJS.ErrnoException) => {
        if (!error.code?.startsWith('ERR_OSSL')) throw error;
        throw new TranscodeError(
          `the file cannot be decrypted: the key is wrong, or it is not whole ${algorithm} with PKCS #7 padding`,
        );
      },
    );
  }

  private async probe(name: string): Promise<Facts> {
    const { transcodeMaxPixels } = this.workspace.environment.settings;
    const { output, log, failure } = await this.workspace.ffmpeg.run(
      'ffprobe',
      probeArguments(name, transcodeMaxPixels),
      this.place,
    );
    this.checkPictureSize(log);
    const hint = this.options.decryption ? ' once decrypted, so check the key and the IV' : '';
    if (failure) throw new TranscodeError(`the file cannot be read as video or audio${hint}: ${failure}`);
    return readFacts(output);
  }

  /** ffmpeg can succeed without having decoded a single frame of a track. */
  private async checkOutput(input: Facts): Promise<Facts> {
    const { video, audio } = targetOf(this.options, 'file');
    const nothingOf = (what: string): Error => new TranscodeError(`nothing of the ${what} could be decoded`);
    const output = await this.probe(FILES.output).catch((error: unknown) => {
      throw error instanceof TranscodeError ? nothingOf('file') : error;
    });
    if (input.hasVideo && video !== 'none' && !output.hasVideo) throw nothingOf('video');
    if (!output.hasVideo && audio !== 'none' && !output.hasAudio) throw nothingOf('audio');
    return output;
  }

  private checkPictureSize(log: string): void {
    const oversize = oversizeIn(log, this.workspace.environment.settings.transcodeMaxPixels);
    if (oversize) throw new TranscodeError(oversize);
  }

  /** ffmpeg reports a file that is cut short as an error, and may succeed all the same. */
  private async ffmpeg(args: string[], isLenient: boolean): Promise<void> {
    const { log, failure = isLenient ? undefined : readErrors(log) } = await this.workspace.ffmpeg.run(
      'ffmpeg',
      args,
      this.place,
    );
    this.checkPictureSize(log);
    if (failure) throw new TranscodeError(failure);
  }

  private async ownCues({ hasCaptions, isRecording }: Facts): Promise<Cue[]> {
    if (!hasCaptions) throw new TranscodeError('the file has no captions of its own; give captions.url');
    await this.ffmpeg(
      ownCaptionArguments(this.workspace.environment.settings.transcodeMaxPixels, MAX_SIDE_BYTES),
      isRecording,
    );
    const bytes = await readFile(this.pathOf(FILES.ownCaptions));
    if (bytes.length >= MAX_SIDE_BYTES)
      throw new TranscodeError(`the file's captions have more than ${MAX_SIDE_BYTES} bytes`);
    return readCues(bytes.toString());
  }
}
