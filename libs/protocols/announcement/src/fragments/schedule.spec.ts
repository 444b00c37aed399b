import { readBundle, writeBundle, writeServiceFragments, type ServiceAnnouncement, type SessionAnnouncement } from '..';
import { activePeriod } from './active-period';
import { readSchedules, writeSchedule, type ScheduledSession } from './schedule';
import { readXml } from '@bmsc/xml';

const PERIODIC = { mode: 'scheduled-and-periodic', intervalSeconds: 60 } as const;
const written = (session: ScheduledSession) => writeSchedule({ sessions: [session], overrides: [], files: [] });
const read = (text: string) => readSchedules(readXml(text))[0];

describe('Datacasting', () => {
  it.each([1030, 5000, null])('in occurrences without a gap is read as one period, up to %s', (stopSeconds) => {
    const session = { startSeconds: 1000, stopSeconds, datacasting: PERIODIC };
    const schedule = read(written(session));
    expect(schedule.sessions[0].datacasting).toEqual(PERIODIC);
    expect(activePeriod(schedule, 1020)).toEqual({ startSeconds: 1000, stopSeconds });
  });

  it('with gaps recurs at its interval, up to its stop time or its number of times', () => {
    const text = written({ startSeconds: 0, stopSeconds: 1200, datacasting: PERIODIC }).replace('PT60S', 'PT10M');
    const startsAt = (schedule: string) =>
      [30, 60, 700, 1260].map((now) => activePeriod(read(schedule), now)?.startSeconds);
    expect(startsAt(text)).toEqual([0, 600, 1200, undefined]);
    const counted = text.replace(/<reoccurenceStopTime>.*<\/reoccurenceStopTime>/, '<numberOfTimes>2</numberOfTimes>');
    expect(startsAt(counted)).toEqual([0, 600, undefined, undefined]);
    expect(startsAt(text.replace('PT10M', 'PT0S'))).toEqual([0, undefined, undefined, undefined]);
  });
});

describe('two descriptions of one service', () => {
  const SDP = 'v=0\r\ns=-\r\nt=0 0\r\nm=application 4000 udp *\r\nc=IN IP4 232.0.0.1/1\r\n';
  const part = (name: string, feature: number, session: Partial<SessionAnnouncement>) => {
    const service: ServiceAnnouncement = {
      serviceId: 'urn:a',
      locationPrefix: `http://a.example/${name}/`,
      requiredCapabilities: [feature],
      isSaFile: feature === 26,
      sessions: [{ id: 7, sdp: SDP, startSeconds: 0, stopSeconds: 100, ...session }],
    };
    return writeServiceFragments(service).map((fragment) => ({ ...fragment, version: 1 }));
  };
  const both = (...parts: ReturnType<typeof part>[]) => readBundle(writeBundle(parts.flat()).body);

  it('are joined under profile 1c, and a cancellation stays with its own', () => {
    const [sach, saFile] = [part('sach', 23, { cancelled: true }), part('file', 26, { stopSeconds: 200 })];
    for (const { services, warnings } of [both(sach, saFile), both(saFile, sach)]) {
      expect([warnings, services.length, services[0].sessions.length]).toEqual([[], 1, 2]);
      expect(activePeriod(services[0].schedule!, 50)).toEqual({ startSeconds: 0, stopSeconds: 200 });
    }
  });

  it('are not joined under another profile', () => {
    const { services, warnings } = both(part('old', 23, {}), part('new', 23, {}));
    expect(warnings).toEqual([expect.stringContaining('described twice')]);
    expect(services[0].sessions.map(({ sdpUri }) => sdpUri)).toEqual(['http://a.example/new/session-7.sdp']);
  });
});
