// A pushed live channel, and a player that asks the client for every segment. It has no unicast fallback to lean on.
import { randomBytes } from 'node:crypto';
import { eventually } from '@bmsc/testing';
import { md5 } from '../../support/flute';
import { watchAir } from '../air';
import { ObjectLedger } from '../object-ledger';
import { bytesAt, onBeat, PATIENCE_MS, patiently, type Stage, type Workload } from './stage';

const SEGMENT = { seconds: 6, bytes: 40_000 };
const SEGMENTS_LISTED = 8;

const nameOf = (number: number): string => `segment-${number}.m4s`;

const FORMATS = {
  DASH: {
    type: 'application/dash+xml',
    entry: 'live.mpd',
    manifest: (first: number, last: number, startMs: number): string =>
      `<MPD type="dynamic" availabilityStartTime="${new Date(startMs).toISOString()}"><Period><AdaptationSet>
      <Representation id="v"><SegmentTemplate media="segment-$Number$.m4s" startNumber="${first}"><SegmentTimeline>
      <S t="${first * SEGMENT.seconds}" d="${SEGMENT.seconds}" r="${last - first}"/>
      </SegmentTimeline></SegmentTemplate></Representation></AdaptationSet></Period></MPD>`,
  },
  HLS: {
    type: 'application/vnd.apple.mpegurl',
    entry: 'live.m3u8',
    manifest: (first: number, last: number): string =>
      [
        `#EXTM3U\n#EXT-X-TARGETDURATION:${SEGMENT.seconds}\n#EXT-X-MEDIA-SEQUENCE:${first}\n`,
        ...Array.from({ length: last - first + 1 }, (_, at) => `#EXTINF:${SEGMENT.seconds},\n${nameOf(first + at)}\n`),
      ].join(''),
  },
} as const;

export async function liveChannel(stage: Stage, format: keyof typeof FORMATS): Promise<Workload<ObjectLedger>> {
  const { provider, client, origin } = stage;
  const { type, entry, manifest } = FORMATS[format];
  const ledger = new ObjectLedger(`Application, ${format}`);
  const service = await provider.createService(ledger.session);
  const { serviceId } = service;
  const startMs = Date.now();
  // The entry point is fetched until it has been pushed.
  const entryUrl = origin.serve(`/${format}/${entry}`, manifest(0, 0, startMs));
  const session = await provider.createSession(service, {
    'max-ingest-bitrate': 1000,
    // By default a segment is dropped after a wait of 10 s, which is about what the restart of a sender takes.
    'max-delay': PATIENCE_MS,
    'application-session': { 'application-service': type, 'application-entry-point-url': entryUrl },
    'x-bmsc': { fec: { scheme: 'raptorq', redundancy: 10 } },
  });
  stage.undo.push((await watchAir(session, ledger)).close);
  const player = client.mediaStreaming();
  await player.registerStreamingApp({ appId: serviceId, serviceClassList: ['*'] });
  await eventually(() => player.startStreamingService({ serviceId }));

  const play = (location: string, digest: string): Promise<void> =>
    patiently(async () => {
      const bytes = await bytesAt(`${client.url}/content/${encodeURIComponent(serviceId)}/${location}`);
      if (bytes) ledger.note('received', location, md5(bytes));
      return ledger.hasArrived(location, digest);
    });
  const arrivals: Promise<void>[] = [];
  const step = async (number: number): Promise<void> => {
    const content = randomBytes(SEGMENT.bytes);
    const location = new URL(nameOf(number), entryUrl).href;
    await provider.push(session, nameOf(number), content);
    ledger.note('acknowledged', location, md5(content));
    await provider.push(session, entry, manifest(Math.max(0, number - SEGMENTS_LISTED + 1), number, startMs));
    arrivals.push(play(location, md5(content)));
  };
  const runUntil = async (endMs: number): Promise<void> => {
    await onBeat(SEGMENT.seconds * 1000, endMs, step);
    await Promise.all(arrivals);
  };
  return { ledger, runUntil };
}
