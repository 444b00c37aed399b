// An RTSP server's presentation (TS 26.348 5.5.3). Each medium gives two flows, its RTP and its RTCP.
import { isRtcp, saysBye, Splicer } from '@bmsc/rtp';
import { type Presentation, type RtspClient, RtspError } from '@bmsc/rtsp';
import type { UrlSettings } from '../http';
import type { Source, SourceContext } from '../source';
import { withPresentation } from './open';
import { type Setup, setUpInterleaved, setUpUdp } from './transports';

export interface RtspSettings extends UrlSettings {
  /** Whether RTP may come by UDP with nothing to authenticate it. */
  plainUdp: boolean;
}

/** What outlasts one RTSP session. */
interface Memory {
  splicers: Splicer[];
  /** Set after UDP has brought nothing, as behind a firewall. */
  avoidsUdp: boolean;
}

const UNSUPPORTED_TRANSPORT = 461;
const FIRST_UDP_PACKET_MS = 5000;
const WATCH_MS = 500;

/** A source is run again with the same settings. */
const memories = new WeakMap<RtspSettings, Memory>();

export const runRtsp: Source<RtspSettings> = (settings, context) =>
  withPresentation(settings, context, async (presentation, client) => {
    const memory = memories.get(settings) ?? { splicers: [], avoidsUdp: false };
    memories.set(settings, memory);
    await context.describe(presentation.sdp);
    await new Playback(settings, context, memory, client).run(presentation);
  });

class Playback {
  private readonly held: { close(): unknown }[] = [];
  private end!: (failure?: Error) => void;
  private readonly ended = new Promise<Error | undefined>((end) => (this.end = end));
  /** The media that have not said BYE. */
  private readonly playing = new Set<number>();
  private heardMs?: number;
  private usesPlainUdp = false;

  constructor(
    private readonly settings: RtspSettings,
    private readonly context: SourceContext,
    private readonly memory: Memory,
    private readonly client: RtspClient,
  ) {}

  async run({ control: aggregate, media }: Presentation): Promise<void> {
    const { client, context } = this;
    const hold: Setup['hold'] = (resource) => void this.held.unshift(resource);
    try {
      for (const [index, medium] of media.entries()) {
        const receive = this.receiver(index, medium.clockRate);
        await this.setUp({ client, context, aggregate, medium, index, receive, fail: this.end, hold });
      }
      await client.play();
      hold(this.watchForSilence());
      const failure = await Promise.race([this.ended, client.failed]);
      if (failure) throw failure;
    } finally {
      for (const resource of this.held) await resource.close();
    }
  }

  /** Under rtsps, plain RTP stays inside TLS. */
  private async setUp(setup: Setup): Promise<void> {
    const { fingerprints, control } = setup.medium;
    if (fingerprints) return setUpUdp(setup);
    if (!this.settings.plainUdp || this.memory.avoidsUdp || control.protocol === 'rtsps:')
      return setUpInterleaved(setup);
    try {
      await setUpUdp(setup);
      this.usesPlainUdp = true;
    } catch (error) {
      if (!(error instanceof RtspError && error.status === UNSUPPORTED_TRANSPORT)) throw error;
      await setUpInterleaved(setup);
    }
  }

  private receiver(index: number, clockRate: number): Setup['receive'] {
    const splicer = (this.memory.splicers[index] ??= new Splicer());
    splicer.cut();
    this.playing.add(index);
    return (packet) => {
      const nowMs = (this.heardMs = performance.now());
      if (!isRtcp(packet)) {
        if (splicer.rtp(packet, clockRate, nowMs)) this.context.deliver(2 * index, packet);
        return;
      }
      const report = splicer.rtcp(packet);
      if (report) this.context.deliver(2 * index + 1, report);
      if (saysBye(packet)) this.playing.delete(index);
    };
  }

  /** A BYE is acted on here too, a moment later, because it may have overtaken the last packets. */
  private watchForSilence(): { close(): void } {
    const startMs = performance.now();
    const timer = setInterval(() => {
      const silentMs = performance.now() - (this.heardMs ?? startMs);
      const neverHeard = this.heardMs === undefined;
      const patienceMs = neverHeard && this.usesPlainUdp ? FIRST_UDP_PACKET_MS : this.settings.idleMs;
      if (this.playing.size === 0 && silentMs > WATCH_MS) this.end();
      if (silentMs < patienceMs) return;
      if (neverHeard) this.memory.avoidsUdp = this.usesPlainUdp;
      const next = neverHeard && this.usesPlainUdp ? ' by UDP; TCP is tried next' : '';
      this.end(new Error(`the RTSP server sent no packet for ${patienceMs / 1000} s${next}`));
    }, WATCH_MS);
    return { close: () => clearInterval(timer) };
  }
}
