import { edits } from '../input/patch';
import { Problem } from '../problem';
import { isSentBack, updateSession } from './update';

const NOW = 1_900_000_000;
const create = (body: unknown) => updateSession(undefined, body, NOW).properties;
const update = (first: unknown, body: unknown, shown: object = {}) => {
  const properties = JSON.parse(JSON.stringify(create(first)));
  const view = { ...properties, ...shown };
  const current = { properties, state: view['session-state'] ?? 'Session Idle', holdsPushedFiles: false };
  return updateSession(current, isSentBack(body) ? edits(view, body) : body, NOW).properties;
};
function refusal(attempt: () => unknown) {
  try {
    attempt();
  } catch (error) {
    expect(error).toBeInstanceOf(Problem);
    return (error as Problem).invalidParams.map(({ name, reason }) => `${name}: ${reason}`).join('; ');
  }
  throw new Error('It was accepted.');
}

describe('times', () => {
  it.each([
    NOW + 10,
    `${NOW + 10}`,
    NOW + 10.7,
    '2030-03-17T17:46:50Z',
    '2030-03-17 18:46:50.250+01:00',
    '2030-03-17t12:46:50-0500',
  ])('reads %p', (start) =>
    expect(create({ 'session-start': start })).toMatchObject({ 'session-start': NOW + 10, 'session-stop': NOW + 3610 }),
  );

  it.each([
    [NOW * 1000, /looks like milliseconds/],
    ['2030-03-17T17:46:50', /no time zone/],
    ['2030-02-30T00:00:00Z', /not a date and time that exists/],
    ['17/03/2030', /RFC 3339/],
    [-5, /before 1970/],
    [true, /must be Unix seconds/],
  ])('names the fault of %p', (start, reason) => {
    expect(refusal(() => create({ 'session-start': start }))).toMatch(reason);
  });

  it('moves a default stop time only when the start passes it', () => {
    expect(update({}, { 'session-start': NOW })['session-stop']).toBe(NOW + 7200);
    expect(update({}, { 'session-start': NOW + 9000 })['session-stop']).toBe(NOW + 12_600);
    const chosen = { 'session-stop': NOW + 8000 };
    expect(refusal(() => update(chosen, { 'session-start': NOW + 9000 }))).toMatch(/^session-stop: must lie after/);
  });

  it('keeps "no end" through later updates', () => {
    expect(update({ 'session-stop': null }, { 'max-bitrate': 5 })).toMatchObject({
      'session-stop': null,
      'max-ingest-bitrate': 5,
    });
  });
});

describe('FEC', () => {
  const sdp =
    'a=FEC-declaration:0 encoding-id=0\r\na=FEC-declaration:1 encoding-id=1\r\na=FEC-redundancy-level:1 redundancy-level=35\r\na=FEC:1';

  it('reads the declaration that a=FEC refers to', () => {
    expect(create({ fec: sdp })['x-bmsc'].fec).toEqual({ scheme: 'raptor', redundancy: 35 });
  });

  it('rewrites the SDP when the short form changes, and forgets both on null', () => {
    expect(update({ fec: sdp }, { 'x-bmsc': { fec: { redundancy: 50 } } }).fec).toContain('redundancy-level=50');
    expect(update({ fec: sdp }, { fec: null })['x-bmsc'].fec).toEqual({});
    expect(update({ fec: sdp }, { 'x-bmsc': { fec: null } }).fec).toBeUndefined();
  });

  it.each([
    [{ fec: 'raptor please' }, /needs an SDP line/],
    [{ fec: 'a=FEC-declaration:0 encoding-id=129' }, /encoding-id 129 is not supported/],
    [{ fec: 'a=FEC-declaration:0 encoding-id=1\na=FEC-redundancy-level:0 lots' }, /redundancy must be given as/],
    [{ fec: sdp, 'x-bmsc': { fec: { redundancy: 10 } } }, /disagrees with x-bmsc.fec/],
    [{ 'x-bmsc': { profile: '5g-mag', fec: { scheme: 'RaptorQ' } } }, /must be "none" under the 5g-mag profile/],
    [{ 'x-bmsc': { profile: '5G-MAG', fec: { scheme: 'Raptor' } } }, /must be "none" under the 5g-mag profile/],
  ])('refuses %j', (body, reason) => expect(refusal(() => create(body))).toMatch(reason));

  it('does not take the derived values of a resource that is sent back for choices', () => {
    const shown = {
      'session-state': 'Session Idle',
      'x-bmsc': { profile: '3gpp', fec: { scheme: 'raptor', redundancy: 20 } },
    };
    const edited = { ...shown, 'x-bmsc': { ...shown['x-bmsc'], profile: '5g-mag' } };
    expect(update({}, edited, shown)['x-bmsc']).toMatchObject({ profile: '5g-mag', fec: {} });
  });
});

describe('the session type', () => {
  const sections = (properties: object) =>
    Object.keys(JSON.parse(JSON.stringify(properties))).filter((key) => key.endsWith('-session'));

  it.each([
    [{}, 'Files', 'file-session'],
    [{ 'session-type': 'application' }, 'Application', 'application-session'],
    [{ 'application-session': {}, 'file-session': null }, 'Application', 'application-session'],
  ])('of %j is %s, with that section alone', (body, type, section) => {
    expect(create(body)['session-type']).toBe(type);
    expect(sections(create(body))).toEqual([section]);
  });

  it('swaps the section when it changes, which an active session refuses', () => {
    const body = { 'session-type': 'Application' };
    expect(sections(update({}, body))).toEqual(['application-session']);
    expect(refusal(() => update({}, body, { 'session-state': 'Session Active' }))).toMatch(
      /^session-type: cannot change/,
    );
  });

  it('refuses the section of another type', () => {
    expect(refusal(() => update({}, { 'application-session': {} }))).toMatch(
      /^application-session: belongs to .*"Files"/,
    );
    expect(refusal(() => create({ 'session-type': 'Application', 'file-session': {} }))).toMatch(
      /^file-session: belongs/,
    );
  });
});

describe('refusals', () => {
  const file = (entry: object) => ({
    'file-session': { 'file-list': [{ 'file-url': 'http://a.example/1', ...entry }] },
  });

  it.each([
    [{ sessionStart: 1 }, 'sessionStart: is unknown; the nearest known property is "session-start"'],
    [file({ 'file-repetitions': 2 }), /file-list\[0\].file-repetitions: is unknown.*"file-repetition"/],
    [file({ 'file-url': 'ftp://a.example/1' }), /file-url: must be an http:\/\/ or https:\/\/ URL/],
    [file({ 'file-url': null }), /file-url: is required/],
    [file({ 'file-earliest-fetch-time': 20, 'file-latest-fetch-time': 10 }), /latest fetch time lies before/],
    [{ 'max-ingest-bitrate': '10M' }, /must be a whole number of kbit\/s from 0 to \d+, not "10M"/],
    [{ 'geographical-area': 'Berlin' }, /must be a list/],
    [{ 'geographical-area': ['a\u0000'] }, /must not hold control characters/],
    [{ 'x-bmsc': { bearer: { address: '192.0.2.1' } } }, /must be a multicast address/],
    [{ 'qos-information': { qci: 1 } }, /needs mc-extension/],
    [JSON.parse('{"__proto__": {"a": 1}}'), /__proto__: is unknown/],
    [[1], /body: must be a JSON object/],
  ])('of %j', (body, reason) => expect(refusal(() => create(body))).toMatch(reason));
});
