import { readBundle, writeBundle, writeServiceFragments, type SessionAnnouncement } from '@bmsc/announcement';
import { fluteSessions } from './schedule';

const DAY = 86_400;
const sdp = (id: number) =>
  `v=0\r\ns=-\r\nt=0 0\r\na=flute-tsi:${id}\r\nm=application 4000 FLUTE/UDP 0\r\nc=IN IP4 232.0.0.1/1\r\n`;

function periodsAt(nowSeconds: number, ...parts: Partial<SessionAnnouncement>[]) {
  const sessions = parts.map((part, id) => ({ id, sdp: sdp(id), startSeconds: 0, stopSeconds: null, ...part }));
  const fragments = writeServiceFragments({ serviceId: 'urn:a', locationPrefix: 'file:///a/', sessions });
  const versioned = fragments.map((one) => ({ ...one, version: 1, validFromSeconds: 0, validUntilSeconds: 9 * DAY }));
  const [service] = readBundle(writeBundle(versioned).body).services;
  return Object.fromEntries(fluteSessions(service, nowSeconds).map(({ bearer, period }) => [bearer.tsi, period]));
}

const daily = (seconds: number, ...overrides: any[]) => ({
  occurrences: {
    sessions: [{ startSeconds: 0, stopSeconds: seconds, recurrence: { pattern: 'daily' as const, times: 3 } }],
    overrides,
  },
});

it('lingers after an occurrence, unless the next has begun', () => {
  expect(periodsAt(62, daily(60))[0]).toEqual({ startSeconds: 0, stopSeconds: 60 });
  expect(periodsAt(70, daily(60))[0]).toEqual({ startSeconds: DAY, stopSeconds: DAY + 60 });
  expect(periodsAt(DAY + 2, daily(DAY))[0]).toEqual({ startSeconds: DAY, stopSeconds: 2 * DAY });
});

it('applies an override to its own session alone', () => {
  const [moved, later] = [100, 500].map((startSeconds) => ({ startSeconds, stopSeconds: startSeconds + 60 }));
  const datacasting = { mode: 'scheduled-and-periodic', intervalSeconds: 60 } as const;
  const recurring = daily(60, { index: 1, cancelled: false, period: moved });
  expect(periodsAt(90, recurring, later, { ...later, datacasting })).toEqual({ 0: moved, 1: later, 2: later });
});
