import type { Circumstances, ObjectEvent, ObjectEventType } from './events';
import { certainMiss } from './early-miss';
import { newObject, OBJECT_STATES, type DeliveryObject, type ObjectState } from './object';
import { OBJECT_EVENTS, transition } from './transition';

const NOW = 1_000_000;
const URL = 'http://origin.example/a';
const ACTIVE: Circumstances = { nowMs: NOW, sessionState: 'Session Active', inCarousel: false };

const bytes = (hash: string) => ({ hash, size: 10, md5: '' });
const version = (hash: string) => ({
  content: bytes(hash),
  contentType: 'text/plain',
  modifiedMs: NOW,
  targetMs: null,
});
const transcoded = { content: bytes('converted'), contentType: 'video/mp4', segment: 'a.mp4', companions: [] };
const SEGMENT = { role: 'segment', aired: true } as const;
const round = (version: number, round = 0) => ({ version, round, url: URL });

function objectIn(status: ObjectState, more: Partial<DeliveryObject> = {}): DeliveryObject {
  const isFetched = !['pending', 'fetching', 'fetch failed'].includes(status);
  return {
    ...newObject({ sessionId: 1, kind: 'listed', name: URL, url: URL, location: URL, position: 5 }),
    ...{ id: 1, status, entry: { url: URL }, roundsSent: Number(status === 'sent') },
    ...(isFetched && { ...version('first'), version: 1 }),
    ...more,
  };
}

/** Applies the events as the store does, and gives what the provider was told. */
function live(object: DeliveryObject, events: ObjectEvent[], circumstances: Partial<Circumstances> = {}) {
  return events.flatMap((event) => {
    const step = transition(object, event, { ...ACTIVE, ...circumstances });
    Object.assign(object, step?.set, step?.goesLast && { position: Infinity });
    return step?.notices ?? [];
  });
}

/**
 * For each event, what becomes of an object in each state. The columns are the states in the order of OBJECT_STATES:
 * pending, fetching, fetch failed, fetched, preparing, prepare failed, prepared, transmitting, transmission failed,
 * sent, withheld. `-` is no change, `=` a change within the state, `gone` its removal, and `!` says that the provider is told.
 */
const TABLE: {
  [Type in ObjectEventType]: [facts: Omit<ObjectEvent<Type>, 'type'>, row: string, Partial<DeliveryObject>?];
} = {
  listed: [{ entry: { url: `${URL}2` }, position: 0 }, '= pe pe pe pe pe pe pe pe pe pe'],
  relocated: [{ location: 'b' }, '= = = = = = = = = = ='],
  'fetch-wanted': [{}, '= = = = = = = = = = =', { kind: 'media' }],
  'fetch-started': [{}, 'fg - fg - - - - - - - -'],
  'fetch-unchanged': [{}, '= = = = = = = = = = ='],
  'fetch-failed': [{ reason: 'No.', httpStatus: 404, retryMs: null }, 'ff! ff! =! =! =! =! =! =! =! =! =!'],
  arrived: [{ version: version('second') }, 'fd fd fd = fd fd fd fd fd fd fd'],
  'role-changed': [{ media: { role: 'init', aired: true } }, '= = = pd pd pd = pd pd pd pd'],
  'work-replanned': [{}, '= = = = = = = = = = =', { workDueMs: NOW + 61_000 }],
  'preparation-started': [{}, '- - - pg - - - - - - -'],
  'preparation-postponed': [{ cause: 'the disk is full' }, '- - - = = - - - - - -'],
  'preparation-failed': [{ reason: 'No.' }, '- - - pf! pf! - - - - - -'],
  'conversion-needed': [{ needs: ['h264'] }, '- - - pg = - - - - - -'],
  converted: [{ transcoded }, '- - - - = - - - - - -'],
  prepared: [{ encoded: null, fileBytes: 10, transmissionBytes: 900 }, '- - - pd! pd! - - - - - -'],
  'encoding-changed': [{ isGzip: false }, '- - - = fd fd fd = = = =', { encoded: bytes('gzip') }],
  'conversion-changed': [{}, '- - - - fd fd fd - - - -'],
  damaged: [{ part: 'content', reason: 'Altered.' }, '- - - pf! pf! =! tf! tf! =! =! =!'],
  numbered: [{ toi: 7, toiFingerprint: 'f' }, '- - - - - - = = - = -'],
  queued: [{ turn: NOW }, '- - - - - - = = - = -'],
  started: [round(1), '-! -! -! -! -! -! tg! =! -! -! -!'],
  sent: [round(1), '-! -! -! -! -! -! se! se! -! =! -!'],
  'transmission-failed': [{ version: 1, reason: 'No.' }, '- - - - - - tf! tf! - tf! -'],
  interrupted: [{}, '- - - - - - = pd - - -', { turn: NOW }],
  'clock-set-back': [{ byMs: 5000 }, '= = = = = = = = = = =', { turn: NOW }],
  'miss-foreseen': [{ lateMs: 20, reason: 'Why.' }, '=! =! =! =! =! - =! =! - - -'],
  'start-moved': [{ startMs: NOW + 9000 }, '=! =! =! =! =! - =! =! - - -', { targetMs: NOW + 5000 }],
  'repair-wanted': [{ toi: 7, toiFingerprint: 'f' }, '- - - - - - - - - pd -', { toi: 7 }],
  'left-to-unicast': [{}, '- - - - - - wi wi - - -', { media: SEGMENT }],
  'session-started': [{}, '- - = - - - - - - - -', { workDueMs: NOW + 8000 }],
  'session-ended': [{ reason: 'Over.' }, 'tf! tf! - tf! tf! - tf! tf! - - -'],
  removed: [{ reason: 'Deleted.' }, 'gone! gone! gone gone! gone! gone gone! gone! gone gone gone'],
  purged: [{}, '- - - = = = = = = = ='],
};
const SHORT = ['pe', 'fg', 'ff', 'fd', 'pg', 'pf', 'pd', 'tg', 'tf', 'se', 'wi'];

it.each(OBJECT_EVENTS)('%s does to each state what the table says', (type) => {
  const [facts, row, more] = TABLE[type];
  const outcomes = OBJECT_STATES.map((state) => {
    const {
      set,
      isRemoved,
      notices = [],
    } = transition(objectIn(state, more), { type, ...facts } as ObjectEvent, ACTIVE) ?? {};
    const status = set?.status ?? state;
    const outcome = isRemoved ? 'gone' : !set ? '-' : status === state ? '=' : SHORT[OBJECT_STATES.indexOf(status)];
    return outcome + (notices.length > 0 ? '!' : '');
  });
  expect(outcomes.join(' ')).toBe(row);
});

it('adds a round for repair that the provider does not hear of, to the transmission that was asked for only', () => {
  const wanted: ObjectEvent = { type: 'repair-wanted', toi: 7, toiFingerprint: 'f' };
  const object = objectIn('sent', { toi: 7 });
  expect(transition({ ...object, toi: 8 }, wanted, ACTIVE)).toBeUndefined();
  expect(transition(object, wanted, { ...ACTIVE, inCarousel: true })).toBeUndefined();
  expect(transition(object, wanted, { ...ACTIVE, sessionState: 'Session Terminated' })).toBeUndefined();
  expect(live(object, [wanted, { type: 'started', ...round(1, 1) }, { type: 'sent', ...round(1, 1) }])).toEqual([]);
  expect(object).toMatchObject({ status: 'sent', repetition: 1, roundsSent: 2, toiFingerprint: null });
  live(object, [wanted, { type: 'arrived', version: version('second') }]);
  expect(object.repairUntilRound).toBe(0);
});

describe('an object that will not be sent', () => {
  const ended: ObjectEvent = { type: 'session-ended', reason: 'Over.' };

  it('is told of once, with the reason', () => {
    const notices = live(objectIn('prepared'), [ended, ended, { type: 'removed', reason: 'Deleted.' }]);
    expect(notices).toEqual([{ name: 'file-fetch-error', facts: { fileUrl: URL, httpStatus: 0, reason: 'Over.' } }]);
  });

  it('is not one that has had a round, has moved, or is a manifest of ours', () => {
    const repeated = objectIn('prepared', { roundsSent: 1, repetition: 3 });
    expect([live(repeated, [ended]), repeated.status]).toEqual([
      [{ name: 'file-successfully-sent', facts: { fileUrl: URL } }],
      'sent',
    ]);
    expect(live(objectIn('fetched'), [{ type: 'removed' }])).toEqual([]);
    expect(live(objectIn('prepared', { kind: 'media', media: { role: 'manifest', aired: true } }), [ended])).toEqual(
      [],
    );
  });

  it('may be a dropped segment', () => {
    const dropped: ObjectEvent = { type: 'transmission-failed', version: 1, reason: 'Late.' };
    expect(live(objectIn('prepared', { kind: 'media', media: SEGMENT }), [dropped])).toMatchObject([
      { name: 'file-fetch-error' },
    ]);
  });

  it('is sent after all if its last packet had left', () => {
    const object = objectIn('transmitting');
    const notices = live(object, [ended, { type: 'sent', ...round(1) }], { sessionState: 'Session Terminated' });
    expect([object.status, object.reason, notices.at(-1)?.name]).toEqual(['sent', null, 'file-successfully-sent']);
  });
});

describe('a new version of a pushed file', () => {
  const push = (hash: string): ObjectEvent => ({ type: 'arrived', version: version(hash), position: 99 });
  const convert: ObjectEvent = { type: 'conversion-needed', needs: ['h264'] };
  const pushed = (status: ObjectState, more = {}) => objectIn(status, { kind: 'pushed', entry: null, ...more });

  it.each([
    ['prepared', 'Session Active', 5],
    ['preparing', 'Session Active', 5],
    ['transmitting', 'Session Active', 99],
    ['sent', 'Session Active', 99],
    ['prepared', 'Session Announced', 99],
  ] as const)('that replaces a %s one in a %s has the position %i', (status, sessionState, position) => {
    const object = pushed(status);
    live(object, [push('second')], { sessionState });
    expect(object).toMatchObject({ status: 'fetched', version: 2, roundsSent: 0, workTicket: 1, position });
  });

  it('goes last once the version that it replaced has used its place', () => {
    const object = pushed('prepared', { turn: NOW });
    live(object, [push('second'), { type: 'started', ...round(1) }]);
    expect(object).toMatchObject({ status: 'fetched', position: Infinity, turn: null });
  });

  it('ends a conversion once, and then waits for the next to go on air', () => {
    const object = pushed('fetched');
    live(object, [convert, push('second'), convert, push('third'), push('fourth')]);
    expect(object).toMatchObject({
      content: { hash: 'second' },
      workTicket: 1,
      successor: { content: { hash: 'fourth' } },
    });
    const prepared: ObjectEvent = { type: 'prepared', encoded: null, fileBytes: 1, transmissionBytes: 1 };
    live(object, [{ type: 'converted', transcoded }, prepared, push('fifth'), { type: 'started', ...round(2) }]);
    expect(object).toMatchObject({ status: 'fetched', content: { hash: 'fifth' }, transcoded: null, successor: null });
    live(object, [convert, push('sixth'), { type: 'preparation-failed', reason: 'No video.' }]);
    expect(object).toMatchObject({ status: 'fetched', content: { hash: 'sixth' }, reason: null });
  });
});

it("leaves a carousel's file sent when a later round is cut off", () => {
  const object = objectIn('transmitting', { roundsSent: 4, turn: NOW });
  live(object, [{ type: 'interrupted' }], { inCarousel: true });
  expect(object).toMatchObject({ status: 'sent', turn: null });
});

describe('a target time', () => {
  it('lets a version replace one that is converted, unless that is due sooner', () => {
    const object = objectIn('preparing', { kind: 'pushed', entry: null, needs: ['h264'], hasSkipped: true });
    const push = (hash: string, targetMs: number): ObjectEvent[] => [
      { type: 'arrived', version: { ...version(hash), targetMs }, position: 99 },
      { type: 'conversion-needed', needs: ['h264'] },
    ];
    live(object, [...push('urgent', NOW + 5000), ...push('next', NOW + 6000)]);
    expect(object).toMatchObject({ content: { hash: 'urgent' }, successor: { content: { hash: 'next' } } });
  });

  it.each([
    ['sent', NOW - 1, null],
    ['transmitting', NOW - 1, null],
    ['prepared', NOW - 1, NOW - 1],
    ['sent', NOW + 1, NOW + 1],
  ] as const)('of a %s listed file at %i is %p for its update', (status, targetMs, expected) => {
    const object = objectIn(status, { targetMs });
    live(object, [{ type: 'arrived', version: { ...version('second'), targetMs } }]);
    expect(object.targetMs).toBe(expected);
  });

  it('is missed by the first round, and told with the last', () => {
    const rounds: ObjectEvent[] = [
      { type: 'sent', ...round(1), lateMs: 40 },
      { type: 'sent', ...round(1, 1), lateMs: 9000 },
    ];
    expect(live(objectIn('transmitting', { repetition: 2 }), rounds)).toEqual([
      { name: 'file-successfully-sent', facts: { fileUrl: URL, lateMs: 40 } },
    ]);
  });

  it('can be warned of anew once an earlier start has averted the miss', () => {
    const starts = [9000, 8000, 0, 7000].map((aheadMs): ObjectEvent => ({
      type: 'start-moved',
      startMs: NOW + aheadMs,
    }));
    expect(live(objectIn('prepared', { targetMs: NOW + 5000 }), starts)).toMatchObject([
      { facts: { lateMs: 4000 } },
      { facts: { lateMs: 2000 } },
    ]);
  });

  it('brings one warning for each version', () => {
    const miss: ObjectEvent = { type: 'miss-foreseen', lateMs: 20, reason: 'Why.' };
    expect(
      live(objectIn('prepared'), [miss, miss, { type: 'arrived', version: version('second') }, miss]),
    ).toHaveLength(2);
  });

  it.each([
    [{ startMs: 0, airMs: 5000 }, undefined],
    [
      { startMs: 0, airMs: 5001 },
      { lateMs: 1, reason: expect.stringMatching(/takes 5001 ms/) },
    ],
    [{ startMs: NOW + 6000 }, { lateMs: 1000, reason: expect.stringMatching(/session starts/) }],
    [{ startMs: Infinity }, { lateMs: 1, reason: expect.stringMatching(/no time on air/) }],
  ])('5 s ahead is certain to be missed, or not, with %j', (times, miss) => {
    expect(certainMiss(objectIn('prepared', { targetMs: NOW + 5000 }), { nowMs: NOW, ...times })).toEqual(
      miss && { type: 'miss-foreseen', ...miss },
    );
  });
});
