import { ModelSession, START_MS } from '../../../../../test/support/scheduling';
import type { DeliveryObject } from '../objects/object';

type Files = Record<string, Partial<DeliveryObject>>;

const BACK_TO_BACK = { carousel: { mode: 'back-to-back' } };
const at = (ms: number) => START_MS + ms;
const pending = (facts = {}) =>
  ({ kind: 'listed', status: 'pending', version: 0, content: null, modifiedMs: null, ...facts }) as const;

function sessionWith(files: Files, config = {}, airMs = 100) {
  const session = new ModelSession(config);
  for (const [name, facts] of Object.entries(files)) session.add(name, airMs, facts);
  return session;
}

const endsOf = (session: ModelSession, name: string) =>
  session.sent.filter(({ round }) => round.object.name === name).map(({ atMs }) => atMs - START_MS);

describe('the order of files', () => {
  it.each<[string, Files, object, string]>([
    ['goes round by round', { a: { repetition: 3 }, b: {}, c: { repetition: 2 } }, {}, 'a b. c a c. a.'],
    ['counts the rounds that were sent', { a: { repetition: 3, roundsSent: 1, turn: 1 }, b: {} }, {}, 'b. a a.'],
    ['has the earliest target first', { a: {}, b: { targetMs: at(9e5) }, c: { targetMs: at(8e5) } }, {}, 'c. b. a.'],
    ['counts max-delay as a target', { a: { targetMs: at(9e5) }, b: {} }, { maxDelayMs: 60_000 }, 'b. a.'],
    ['passes no awaited file', { a: { repetition: 2 }, b: pending({ awaitedUntilMs: at(9000) }), c: {} }, {}, 'a'],
    ['passes it once its grace is over', { a: pending({ awaitedUntilMs: at(500) }), b: {} }, {}, 'b.'],
    ['leaves out what has failed', { a: { status: 'transmission failed' }, b: {} }, {}, 'b.'],
    [
      'puts first what was on air',
      { a: { turn: 2, roundsSent: 1, repetition: 2 }, b: { status: 'transmitting', turn: 3 } },
      {},
      'b. a.',
    ],
  ])('%s', (_, files, config, order) => {
    expect(sessionWith(files, config).run(3000).order).toBe(order);
  });

  it('has about a second queued, and a bounded number', () => {
    expect(sessionWith({ a: {} }, BACK_TO_BACK, 400).run(10).scheduler.rounds).toHaveLength(3);
    const fast = sessionWith({ a: {} }, BACK_TO_BACK);
    fast.terms.wireKbps = 1e6;
    expect(fast.run(10).scheduler.rounds).toHaveLength(256);
  });

  it('sends what a closed channel had again, in its order and under its TOIs', () => {
    const session = sessionWith({ a: {}, b: {}, c: {}, d: {} }, {}, 400).run(200);
    session.closeChannel();
    expect(session.run(3000).sent.map(({ round }) => round.object.name + round.object.toi)).toEqual([
      'a1',
      'b2',
      'c3',
      'd4',
    ]);
  });

  it('withdraws a removed file, and gives one that is described anew its place again', () => {
    const session = sessionWith({ a: {}, b: {}, c: {}, d: {} }, {}, 400).run(10);
    session.remove('b');
    session.apply(session.find('c')!.id, { type: 'relocated', location: 'elsewhere' });
    expect(session.run(3000).sent.map(({ round }) => round.object.location)).toEqual(['a', 'elsewhere', 'd']);
  });

  it('leaves a file sent when a former sender tells late of its start', () => {
    const session = sessionWith({ a: {} }).run(1000);
    session.apply(1, { type: 'started', version: 1, round: 0, url: 'a' });
    expect(session.find('a')!.status).toBe('sent');
  });

  it('waits for TOIs, and passes the files that need one when there will be none', () => {
    const session = sessionWith({ a: {} }, BACK_TO_BACK).run(500);
    session.spare.tois = [];
    session.add('b', 100);
    const before = session.run(2000).sent.length;
    expect(session.run(1000).sent).toHaveLength(before);
    session.spare.areCutOff = true;
    session.configure({});
    expect(session.run(1000).order).toMatch(new RegExp(`^(a ){${before + 4},}a$`));
  });
});

describe('repetition by the clock', () => {
  it.each<[string, Partial<DeliveryObject>, object, number[]]>([
    ['a scheduled carousel', {}, { carousel: { mode: 'scheduled', intervalSeconds: 8 } }, [150, 8150, 16_150]],
    ['an interval of its own', { entry: { url: '', repetitionIntervalMs: 7000 } }, BACK_TO_BACK, [150, 7150, 14_150]],
    ['a period of Datacasting', { entry: { url: '', updateIntervalSeconds: 12.7 } }, {}, [150, 12_150]],
  ])('follows %s', (_, facts, config, ends) => {
    expect(endsOf(sessionWith({ a: facts }, config).run(20_000), 'a')).toEqual(ends);
  });

  it('goes on after the clock was set back', () => {
    const session = sessionWith({ a: {} }, { carousel: { mode: 'scheduled', intervalSeconds: 2 } }).run(3000);
    session.nowMs -= 3_600_000;
    session.configure({});
    expect(session.run(4500).sent).toHaveLength(4);
  });

  it('goes on from memory while nothing can be committed, and counts those rounds afterwards', () => {
    const session = sessionWith({ a: {}, b: {} }, BACK_TO_BACK);
    session.lockedUntilMs = at(6000);
    expect(session.run(5990).order).toMatch(/^(a b ){19}a$/);
    expect(session.find('a')!.roundsSent).toBe(0);
    expect(session.run(10).find('a')!.roundsSent).toBe(20);
  });

  it('stops while too many events are not committed', () => {
    const session = sessionWith({ a: {} }, BACK_TO_BACK, 0);
    session.lockedUntilMs = Infinity;
    expect(session.run(1_700_000).scheduler.rounds).toEqual([]);
    expect(session.scheduler.objects.unwritten.length).toBeLessThan(100_100);
  });

  it('ends when the carousel is turned off', () => {
    const session = sessionWith({ a: {}, b: {} }, BACK_TO_BACK).run(2000);
    session.configure({ carousel: { mode: 'none' } });
    expect(session.run(1000).scheduler.rounds).toEqual([]);
    expect([...session.stored.values()].map(({ status }) => status)).toEqual(['sent', 'sent']);
  });
});

describe('a target time', () => {
  it.each([
    ['interrupts the file on air when it would be late', 3000, 'alert. large.', 1],
    ['waits when it has the time', 40_000, 'large. alert.', 0],
  ])('%s', (_, inMs, order, interruptions) => {
    const session = sessionWith({ large: {} }, {}, 30_000).run(1000);
    session.add('alert', 10, { targetMs: session.nowMs + inMs });
    expect(session.run(31_000)).toMatchObject({ order, interruptions });
    expect(endsOf(session, 'alert')[0]).toBeLessThanOrEqual(1000 + inMs);
    expect(session.told('file-download-started')).toHaveLength(2);
    expect(session.told('file-will-be-late')).toEqual([]);
  });

  it('passes an awaited file when it must', () => {
    const session = sessionWith({
      a: pending({ awaitedUntilMs: at(9000), targetMs: at(2500) }),
      b: { targetMs: at(3000) },
    });
    expect(endsOf(session.run(4000), 'b')[0]).toBeLessThan(3000);
  });

  it('that is hopeless is told at once, makes no other late, and is still sent', () => {
    const session = new ModelSession();
    session.add('hopeless', 10_000, { targetMs: at(2000) });
    session.add('possible', 2000, { targetMs: at(3000) });
    expect(session.run(13_000).order).toBe('possible. hopeless.');
    expect(session.told('file-will-be-late')).toMatchObject([{ atMs: at(10), facts: { fileUrl: 'hopeless' } }]);
    expect(session.told('file-successfully-sent').map(({ facts }) => facts.lateMs)).toEqual([undefined, 10_100]);
  });

  it('that a queued file is given later is kept', () => {
    const session = sessionWith({ a: {} }, {}, 400);
    const { id } = session.add('b', 300, { entry: { url: 'b' } });
    session.run(10).apply(id, { type: 'listed', entry: { url: 'b', targetSeconds: at(1000) / 1000 }, position: 2 });
    expect(session.run(10).scheduler.rounds.find(({ object }) => object.id === id)?.targetMs).toBe(at(1000));
  });

  it.each([
    ['when its time runs out', {}, 4970],
    ['at once if it may not be fetched before', { workDueMs: at(8000) }, 10],
  ])('of a file that is not there is told as missed %s', (_, facts, toldMs) => {
    const session = sessionWith({ a: pending({ targetMs: at(5000), ...facts }) }).run(9000);
    expect(session.told('file-will-be-late').map(({ atMs }) => atMs - START_MS)).toEqual([toldMs]);
  });

  it('is judged by what is left of a file that another sender began', () => {
    const { scheduler, spare } = sessionWith({ a: { targetMs: at(3000) } }, {}, 10_000);
    scheduler.plan(START_MS, spare, () => 0.9);
    expect(scheduler.objects.get(1)!.missTold).toBe(false);
  });

  it('of a version that has been replaced is not told as missed', () => {
    const session = sessionWith({ a: { targetMs: at(100) } }, {}, 1000);
    session.lockedUntilMs = at(500);
    session.run(100).replace('a', 10, at(9000));
    expect(session.run(2000).told('file-will-be-late')).toEqual([]);
  });

  it('is not told as missed again when the file comes', () => {
    const session = sessionWith({ a: pending({ targetMs: at(500) }) }).run(1000);
    session.replace('a', 10, at(500));
    expect(session.run(1000).told('file-will-be-late')).toHaveLength(1);
  });

  it('does not let a version pass the one before it', () => {
    const session = sessionWith({ a: {} }, {}, 5000).run(1000);
    session.replace('a', 10, session.nowMs + 1000);
    expect(session.run(6000).sent.map(({ round }) => round.object.version)).toEqual([1, 2]);
    expect(session.told('file-will-be-late')).toHaveLength(1);
  });
});

it.each([{}, { maxDelayMs: 60_000 }])(
  'sends the newest version of a file that changes faster than its queue moves: %j',
  (config) => {
    const session = new ModelSession(config);
    for (let clip = 0; clip < 10; clip++) session.add(`clip ${clip}`, 450);
    session.add('scores', 10);
    for (let step = 1; step <= 60; step++) {
      session.run(500).add(`later clip ${step}`, 450);
      if (step % 4 === 0) session.replace('scores', 10);
    }
    const rounds = session.sent.filter(({ round }) => round.object.name === 'scores');
    expect(rounds.length).toBeGreaterThanOrEqual(4);
    for (const { round, atMs } of rounds) expect(atMs - round.object.modifiedMs!).toBeLessThan(3600);
  },
);

describe('a presentation', () => {
  const LIVE = { type: 'Application', maxDelayMs: 1000 };
  const segment = (dueMs: number) => ({ media: { role: 'segment', aired: true }, targetMs: at(dueMs) }) as const;
  const manifest = { media: { role: 'manifest', aired: true }, repetition: 2 ** 31 - 1 } as const;

  it('has its manifest first and every 2 s, and its segments by their deadlines', () => {
    const session = sessionWith({ s2: segment(900), s1: segment(800), mpd: manifest }, LIVE).run(4500);
    expect(session.order).toBe('mpd s1. s2. mpd mpd');
  });

  it.each([
    ['drops a segment that cannot end in time', LIVE, 's1. s3.'],
    ['without max-delay sends one that can start in time', { type: 'Application' }, 's1. s2. s3.'],
  ])('%s', (_, config, order) => {
    const session = sessionWith({ s1: segment(700), s2: segment(800), s3: segment(1000) }, config, 400).run(3000);
    expect(session.order).toBe(order);
    expect(session.told('file-fetch-error')).toHaveLength(3 - session.sent.length);
  });
});

describe('a 5G session', () => {
  const inMode = (operatingMode: string, more = {}) => ({ mbs: { operatingMode }, ...more });

  it('starts a collection when all of it is there, and describes it once', () => {
    const session = sessionWith(
      { a: { kind: 'listed' }, b: { kind: 'listed', status: 'fetched' } },
      inMode('collection'),
    );
    expect(session.run(3000).order).toBe('');
    session.apply(session.find('b')!.id, { type: 'prepared', encoded: null, fileBytes: 0, transmissionBytes: 0 });
    expect(session.run(1000)).toMatchObject({ order: 'a. b.', described: [['a'], ['a', 'b']] });
  });

  it('describes a carousel again only when it changes', () => {
    const session = sessionWith({ a: {}, b: {} }, inMode('carousel', BACK_TO_BACK)).run(3000);
    session.remove('a');
    expect(session.run(3000).described).toEqual([['a', 'b'], ['b']]);
  });
});
