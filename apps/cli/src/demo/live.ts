// Live television through the whole chain in one process: ffmpeg pushes, and any player plays from an MBMS client.
import { setTimeout as sleep } from 'node:timers/promises';
import { MbmsClient, type ServiceStatus } from '@bmsc/client';
import { formatOf, MIME_TYPE_OF } from '@bmsc/manifests';
import { parseEndpoint } from '@bmsc/udp';
import { connectToLab, type LabFile } from '@bmsc/xmb-client';
import { type DemoOptions, redundancyFor } from './demo';
import { PICTURE, pushTestPicture, requireFfmpeg } from './test-picture';
import { Interrupted, withThrowAwayLab } from './throw-away-lab';

const WAIT_MS = 30_000;
const POLL_MS = 100;
/** A segment of sound has few packets, so it needs more repair than a large file. */
const SMALL_OBJECT_REDUNDANCY = 50;

export async function liveDemo(options: DemoOptions): Promise<void> {
  await requireFfmpeg();
  console.error('Starting a throw-away BM-SC');
  const show = new Show(options);
  await withThrowAwayLab(
    (lab) => show.run(lab),
    () => show.close(),
  ).catch((error: unknown) => {
    if (!(error instanceof Interrupted)) throw error;
  });
}

class Show {
  private readonly ending = new AbortController();
  private client: Promise<MbmsClient> | undefined;
  private picture: ReturnType<typeof pushTestPicture> | undefined;

  constructor(private readonly options: DemoOptions) {}

  async run(lab: LabFile): Promise<void> {
    const { loss: lossPercent, seed } = this.options;
    const client = await (this.client = MbmsClient.start({ sach: parseEndpoint(lab.sach), lossPercent, seed }));
    const pushUrl = await this.provision(lab);
    const { serviceId } = await this.until(client, 'announcement', () => true);
    console.error(`The client found ${serviceId} on the announcement channel ${lab.sach}`);
    const api = client.mediaStreaming();
    await api.registerStreamingApp({ appId: 'bmsc demo', serviceClassList: ['*'] });
    await api.startStreamingService({ serviceId });
    this.ending.signal.throwIfAborted();
    this.picture = pushTestPicture(pushUrl, lab.token);
    const failed = this.picture.ended.then(async (said) => {
      // A terminal's Ctrl-C reaches ffmpeg too, and may end it first.
      await sleep(POLL_MS);
      throw new Error(`ffmpeg has ended: ${said.split('\n').at(-1) || 'it gave no reason'}`);
    });
    await Promise.race([this.play(client), failed]);
  }

  async close(): Promise<void> {
    this.ending.abort();
    await this.picture?.stop();
    const client = await this.client?.catch(() => undefined);
    if (!client) return;
    const { received, dropped } = client.packets;
    console.error(`The client dropped ${dropped} of ${received + dropped} packets`);
    await client.close();
  }

  private async provision(lab: LabFile): Promise<string> {
    const { xmb } = await connectToLab(lab);
    const service = await xmb.createService({ 'service-names': ['Test picture'] });
    const redundancy = redundancyFor(this.options.loss) + SMALL_OBJECT_REDUNDANCY;
    const session = await xmb.createSession(service.id, {
      'session-start': Math.floor(Date.now() / 1000),
      'session-stop': null,
      'max-ingest-bitrate': PICTURE.rateKbps,
      'application-session': {
        'ingest-mode': 'Push',
        'application-service': MIME_TYPE_OF.dash,
        'application-entry-point-url': `http://tv.example/${PICTURE.mpd}`,
        'alternative-application-service': MIME_TYPE_OF.hls,
        'alternative-application-entry-point-url': `http://tv.example/${PICTURE.master}`,
        'unicast-delivery': true,
      },
      'x-bmsc': { fec: { redundancy } },
    });
    const { address, port, tsi } = session['x-bmsc'].bearer;
    console.error(`Session ${session.id} is on ${address}:${port}, TSI ${tsi}, with ${redundancy} % Raptor repair`);
    return session['application-session']!['push-url']!;
  }

  private async play(client: MbmsClient): Promise<void> {
    const { json, seconds } = this.options;
    const { serviceFormatList = [] } = await this.until(
      client,
      'picture',
      ({ playback, files }) => playback?.state === 'playing' && files.some(({ fileUri }) => fileUri.endsWith('.m4s')),
    );
    const urls = Object.fromEntries(serviceFormatList.map((one) => [formatOf(one.mimeType) ?? '', one.manifestUri]));
    console.log(json ? JSON.stringify(urls) : `DASH  ${urls.dash}\nHLS   ${urls.hls}`);
    console.error(`Play it with: ffplay ${urls.hls}\n${seconds ? `It ends in ${seconds} s` : 'Ctrl-C ends it'}`);
    await (seconds ? sleep(seconds * 1000, undefined, { signal: this.ending.signal }) : new Promise(() => undefined));
  }

  private async until(
    client: MbmsClient,
    what: string,
    check: (service: ServiceStatus) => boolean,
  ): Promise<ServiceStatus> {
    for (const endMs = Date.now() + WAIT_MS; Date.now() < endMs;) {
      const service = client.services().find(check);
      if (service) return service;
      await sleep(POLL_MS, undefined, { signal: this.ending.signal });
    }
    throw new Error(`No ${what} came through ${this.options.loss} % loss.`);
  }
}
