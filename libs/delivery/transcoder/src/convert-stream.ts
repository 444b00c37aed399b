// Converts one session's stream, for as long as its sender's packets come.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { planPackets } from '@bmsc/descriptions';
import { packetSetupOf } from '@bmsc/model';
import {
  FILES,
  streamArguments,
  streamSourceOf,
  TranscodeError,
  writeAss,
  writeLoopbackSdp,
  type Transcode,
} from '@bmsc/transcoding';
import type { Place, Running } from './ffmpeg';
import type { FfmpegWorkspace } from './ffmpeg-workspace';
import { RtpFeed, transportStreamFeed, type Feed } from './stream-feed';

const WATCH_MS = 500;
/** A TS is ended after this long without a packet. Without RTP, ffmpeg ends by itself after 10 s. */
const QUIET_MS = 5000;

export interface Link {
  /** Hands each packet to `feed`, from now until the connection ends. */
  pump(feed: Feed): void;
  /** Resolves when the sender can take more. */
  output(bytes: Buffer): Promise<unknown>;
}

export class StreamConversion {
  private inputMs = performance.now();
  private outputMs = performance.now();
  /** While either side holds us back, the other's silence says nothing. */
  private isFeeding = false;
  private isSending = false;

  constructor(
    private readonly workspace: FfmpegWorkspace,
    private readonly link: Link,
    private readonly stop: AbortController,
  ) {}

  /** Says whether the clip is over, or the packets have stopped. */
  async run(sessionId: number): Promise<'finished' | 'idle'> {
    const { workspace } = this;
    const session = await workspace.store.sessions.find(sessionId);
    const bearer = session && packetSetupOf(session.config) && (await workspace.store.bearers.find(session.bearerId));
    const options = session?.config.transcode;
    const layout = bearer && planPackets(session, bearer).source;
    // The sender has yet to hear of an update.
    if (!options || !layout) return 'idle';
    const source = streamSourceOf(layout.template, options);
    return workspace.inFolder(async (cwd) => {
      const place: Place = { cwd, signal: this.stop.signal };
      const { job, cues } = await workspace.furnish(options, 'stream', session.providerId, place);
      if (cues) await writeFile(join(cwd, FILES.ass), writeAss(cues));
      const start = (): Running => workspace.ffmpeg.start('ffmpeg', streamArguments(job, source.kind), place);
      if (source.kind === 'mpegts') {
        const ffmpeg = start();
        this.pump(transportStreamFeed(source, layout.flows, options.decryption, ffmpeg.stdin));
        return this.follow(ffmpeg, options);
      }
      const rtp = await RtpFeed.open(source.tracks.length);
      try {
        await writeFile(join(cwd, FILES.sdp), writeLoopbackSdp(source.tracks, rtp.ports));
        const { stdout, ended } = start();
        const mediaIndexes = source.tracks.map(({ mediaIndex }) => mediaIndex);
        rtp.start(mediaIndexes, layout.flows, options.decryption, place.signal).then(
          (feed) => this.pump(feed),
          (error: unknown) => this.stop.abort(error),
        );
        return await this.follow({ stdout, ended }, options);
      } finally {
        this.stop.abort();
        rtp.close();
      }
    });
  }

  private pump(feed: Feed): void {
    this.link.pump(async (flow, packet) => {
      this.isFeeding = true;
      await feed(flow, packet);
      this.isFeeding = false;
      this.inputMs = performance.now();
    });
  }

  private async follow(
    { stdin, stdout, ended }: Pick<Running, 'stdout' | 'ended'> & Partial<Running>,
    { clip, decryption }: Transcode,
  ): Promise<'finished' | 'idle'> {
    const { fetchTimeoutSeconds: seconds } = this.workspace.environment.settings;
    const hint = decryption ? '; check the key and the IV' : '';
    const quietMs = (): number => (this.isFeeding || this.isSending ? 0 : performance.now() - this.inputMs);
    this.inputMs = performance.now();
    this.outputMs = performance.now() + (clip?.start ?? 0) * 1000;
    const watch = setInterval(() => {
      // The end of its input makes ffmpeg give up the frames that it holds.
      if (quietMs() > QUIET_MS) stdin?.end();
      if (this.isSending || performance.now() - this.outputMs < seconds * 1000) return;
      this.stop.abort(new TranscodeError(`nothing of it could be decoded for ${seconds} s${hint}`));
    }, WATCH_MS);
    let hasOutput = false;
    try {
      for await (const bytes of stdout) {
        hasOutput = this.isSending = true;
        await this.link.output(bytes as Buffer);
        this.isSending = false;
        this.outputMs = performance.now();
      }
    } catch (error) {
      this.stop.abort(error);
    }
    const { failure } = await ended.finally(() => clearInterval(watch));
    const isIdle = stdin?.writableEnded === true || quietMs() > QUIET_MS;
    if (isIdle && hasOutput) return 'idle';
    this.stop.signal.throwIfAborted();
    if (failure || !hasOutput) throw new TranscodeError(`${failure ?? 'nothing of it could be decoded'}${hint}`);
    return clip?.duration === undefined ? 'idle' : 'finished';
  }
}
