import { Problem, normalizeSession, type SessionConfig } from '@bmsc/model';
import { namingFields } from '../field-names';
import { previewSession, readSessionRequest, sessionChange } from './change';
import { writeChoices } from './choices';

const NOW = 1_900_000_000;
const json = (value: unknown): any => JSON.parse(JSON.stringify(value));
const create = (body: unknown) => json(writeChoices(previewSession(json(body), NOW)));

/** `shown` is laid over the choices, as the BM-SC lays what it derives. */
function update(first: unknown, body: unknown, { shown = {} as any, replaces = false, now = NOW } = {}) {
  const config: SessionConfig = json(previewSession(json(first), NOW));
  const state = shown['session-state'] ?? 'Session Idle';
  const request = readSessionRequest(json(body), { strict: true, replaces });
  const view = request.sentBack ? { ...writeChoices(config), ...shown } : undefined;
  const change = sessionChange({ config, shown: view, features: null }, request);
  const current = { config, state, holdsPushedFiles: false, hasBeenOnAir: state === 'Session Active' };
  const settled = namingFields(() => normalizeSession(current, change, now));
  return { ...json(writeChoices(settled.config)), fileList: settled.fileList };
}
const ACTIVE = { shown: { 'session-state': 'Session Active' } };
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

  it('keeps a default stop an hour after the start, and a chosen one where it is', () => {
    for (const start of [NOW, NOW + 7190, NOW + 9000]) {
      expect(update({}, { 'session-start': start })['session-stop']).toBe(start + 3600);
    }
    const chosen = { 'session-stop': NOW + 7200 };
    expect(update(chosen, { 'session-start': NOW })['session-stop']).toBe(NOW + 7200);
    expect(refusal(() => update(chosen, { 'session-start': NOW + 9000 }))).toMatch(/^session-stop: must lie after/);
  });

  it.each([
    [NOW, NOW + 7200],
    [NOW + 9000, NOW + 12_600],
  ])('gives a resource that is sent back with the start %d the stop %d', (start, stop) => {
    const body = { ...create({}), 'session-state': 'Session Idle', 'session-start': start };
    expect(update({}, body, { replaces: true })['session-stop']).toBe(stop);
  });

  it('does not move a session that has not begun wholly into the past', () => {
    const past = { 'session-start': NOW - 7200, 'session-stop': NOW - 3600 };
    expect(refusal(() => update({}, past))).toMatch(/^session-stop: lies in the past/);
  });

  it('keeps "no end" through later updates', () => {
    const updated = update({ 'session-stop': null }, { 'max-bitrate': 5 });
    expect(updated['max-ingest-bitrate']).toBe(5);
    expect(updated).not.toHaveProperty('session-stop');
  });

  it.each([NOW + 499, NOW + 1, NOW, NOW - 1000, 0])('ends a session on air now for the stop %d', (stop) => {
    const ended = update({ 'session-start': NOW }, { 'session-stop': stop }, { ...ACTIVE, now: NOW + 500 });
    expect(ended).toMatchObject({ 'session-start': NOW, 'session-stop': NOW + 500 });
  });

  it('ends a session in the second of its start', () => {
    expect(update({ 'session-start': NOW }, { 'session-stop': NOW - 5 }, ACTIVE)['session-stop']).toBe(NOW);
  });

  it.each([NOW - 1, NOW + 1, NOW + 9000, null])('keeps the start of an active session against %p', (start) => {
    expect(
      refusal(() => update({ 'session-start': NOW }, { 'session-start': start }, { ...ACTIVE, now: NOW + 500 })),
    ).toMatch(/^session-start: cannot change once the session has been active/);
  });

  it('takes the start that an active session has', () => {
    expect(update({ 'session-start': NOW }, { 'session-start': NOW }, ACTIVE)['session-start']).toBe(NOW);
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
    expect(update({}, edited, { shown })['x-bmsc']).toMatchObject({ profile: '5g-mag', fec: {} });
  });
});

describe('the session type', () => {
  const sections = (properties: object) =>
    Object.keys(JSON.parse(JSON.stringify(properties))).filter((key) => key.endsWith('-session'));

  it.each([
    [{}, 'Files', 'files-session'],
    [{ 'session-type': 'application' }, 'Application', 'application-session'],
    [{ 'application-session': {}, 'files-session': null }, 'Application', 'application-session'],
  ])('of %j is %s, with that section alone', (body, type, section) => {
    expect(create(body)['session-type']).toBe(type);
    expect(sections(create(body))).toEqual([section]);
  });

  it('swaps the section when it changes, which an active session refuses', () => {
    const body = { 'session-type': 'Application' };
    expect(sections(update({}, body))).toEqual(['application-session']);
    expect(refusal(() => update({}, body, ACTIVE))).toMatch(/^session-type: cannot change/);
  });

  it('refuses the section of another type', () => {
    expect(refusal(() => update({}, { 'application-session': { 'ingest-mode': 'Pull' } }))).toMatch(
      /^application-session: belongs to .*"Files"/,
    );
    expect(
      refusal(() => create({ 'session-type': 'Application', 'files-session': { 'ingest-mode': 'Push' } })),
    ).toMatch(/^files-session: belongs/);
  });
});

const userPlane = (parameters: unknown) => ({
  'transport-mode-session': {
    'userplane-delivery-mode-configuration': 'Proxy',
    'userplane-session-description-parameters': { 'user-plane-parameters': parameters },
  },
});

describe("the forms of TS 29.116's table", () => {
  it.each([
    [{ 'service-announcement-starttime': NOW }, { 'service-announcement-start-time': NOW }],
    [
      { 'resource-sharing-url': '/xmb/v1.0/services/3/sessions/2' },
      { 'resource-sharing-id': '/xmb/v1.0/services/3/sessions/2' },
    ],
    [
      { 'ingest-mode': 'Push', 'display-base-url': 'x:y' },
      { 'files-session': { 'ingest-mode': 'Push', 'display-base-url': 'x:y' } },
    ],
    [
      { 'sdp-url': 'rtsp://a.example/' },
      { 'session-type': 'Streaming', 'streaming-session': { 'sdp-url': 'rtsp://a.example/' } },
    ],
    [
      { 'application-entrypoint-url': 'http://a.example/a.mpd', 'ingest-mode': 'Pull', Components: ['v'] },
      {
        'application-session': {
          'application-entry-point-url': 'http://a.example/a.mpd',
          'ingest-mode': 'Pull',
          components: ['v'],
        },
      },
    ],
    [
      { 'session-type': 'Transport-Mode', 'session-announcement-mode': 'Content Provider' },
      { 'transport-mode-session': { 'session-announcement-mode': 'Content Provider' } },
    ],
    [
      { 'qoe-reporting-configuration': { 'metric-name': 'a' } },
      { 'qoe-reporting-configuration': [{ 'metric-name': 'a' }] },
    ],
  ])('reads %j, and writes it as Annex B does', (table, annex) => {
    expect(create(table)).toMatchObject(annex);
    expect(create(table)).toEqual(create({ 'session-type': create(table)['session-type'], ...annex }));
  });

  it.each(['Files', 'Application', 'Streaming', 'Transport-Mode'])(
    'takes every default of every type for %s',
    (type) => {
      const rows = {
        'session-announcement-mode': 'Other',
        'userplane-session-description-parameters': {},
        'userplane-delivery-mode-configuration': 'Forward-only',
        'sdp-url': '',
        'time-shifting': 0,
        'application-service': 'application/dash+xml',
        'application-entrypoint-url': '',
        'unicast-delivery': false,
        Components: [],
        'file-list': [],
        'file-delivery-manifest-url': '',
        'display-base-url': '',
      };
      const sections = {
        'files-session': { 'ingest-mode': 'Pull', 'file-list': [] },
        'application-session': { 'ingest-mode': 'Push', 'display-base-url': '' },
        'streaming-session': { 'sdp-url': '', 'time-shifting': 0 },
        'transport-mode-session': {},
      };
      const typed = { 'session-type': type };
      expect(create({ ...typed, ...rows })).toEqual(create(typed));
      expect(create({ ...typed, ...sections })).toEqual(create(typed));
      expect(create({ ...typed, 'session-announcement-mode': 'SACH' })['session-type']).toBe(type);
    },
  );

  it("gives a flat ingest-mode to the stored session's type", () => {
    const updated = update({ 'session-type': 'Application' }, { 'ingest-mode': 'Pull' });
    expect(updated['application-session']['ingest-mode']).toBe('Pull');
  });
});

describe('user-plane-parameters', () => {
  const sdp = 'v=0\r\nm=video 5000 RTP/AVP 96\r\n';
  const flows = [{ 'media-index': 0, 'port-offset': 0 }];

  it.each([sdp, JSON.stringify({ 'session-description': sdp, flows })])('keeps %j', (text) => {
    expect(create(userPlane(text))).toMatchObject(userPlane(text));
  });
});

it('keeps fractions, and gives ROHC profile 1 by default', () => {
  const fractions = { 'max-ingest-bitrate': 64.5, 'max-delay': 100.25, 'mc-extension': { gbr: 200.75 } };
  const session = create({
    ...fractions,
    ...userPlane(''),
    'header-compression': [{ ipv6addr: 'ff3e::1', periodicity: 0.5 }],
  });
  expect(session).toMatchObject(fractions);
  expect(session['header-compression']).toEqual([{ ipv6addr: 'ff3e::1', periodicity: 0.5, profile: 1 }]);
});

describe('a PUT', () => {
  const first = {
    'session-start': NOW + 50,
    'max-ingest-bitrate': 300,
    'group-ids': ['a'],
    'mc-extension': { qci: 1, 'arp-priority-level': 2 },
    'files-session': { 'carousel-mode': 'back-to-back', 'display-base-url': 'x:y' },
    'x-bmsc': { label: 'mine' },
  };
  const put = (body: object) => update(first, body, { replaces: true });

  it('resets what it leaves out, at any depth, but not the times or x-bmsc', () => {
    const body = { 'mc-extension': { qci: 2 }, 'files-session': { 'display-base-url': 'x:z' } };
    expect(put(body)).toEqual({
      ...create({ ...body, 'session-start': NOW + 50, 'x-bmsc': { label: 'mine' } }),
      fileList: [],
    });
    expect(put({})).not.toHaveProperty('mc-extension');
  });

  it('takes the type of the section that it has', () => {
    expect(put({ 'streaming-session': {} })['session-type']).toBe('Streaming');
  });

  it('resets what was removed from a resource that is sent back', () => {
    const { 'group-ids': groups, ...rest } = create(first);
    expect(groups).toEqual(['a']);
    expect(put({ ...rest, 'session-state': 'Session Idle' })).toMatchObject({ ...rest, 'group-ids': [] });
  });
});

describe('features', () => {
  const listed = (entry: object) => ({
    'files-session': { 'file-list': [{ 'file-url': 'http://a.example/1', ...entry }] },
  });

  it.each([
    ['GroupContentDelivery', { 'group-ids': ['a'] }, 'group-ids'],
    ['ResourceSharing', { 'resource-sharing-ind': true }, 'resource-sharing-ind'],
    ['ResourceSharing', { 'resource-sharing-id': '/services/1/sessions/1' }, 'resource-sharing-id'],
    ['MCExtension', { 'mc-extension': {} }, 'mc-extension'],
    ['FileRepair', listed({ 'byte-range': true }), 'files-session.file-list[0].byte-range'],
    ['FileRepair', listed({ 'e-tag': 'v1' }), 'files-session.file-list[0].e-tag'],
    ['ROHC', { ...userPlane(''), 'max-cid': 20 }, 'max-cid'],
    ['FEC', { fec: 'a=FEC-declaration:0 encoding-id=1' }, 'fec'],
  ])('needs %s for %j', (feature: any, body, name) => {
    const under = (...more: any[]) =>
      sessionChange(
        { features: ['FilePull', 'Transport', ...more] },
        readSessionRequest(body, { strict: true, replaces: false }),
      );
    expect(refusal(under)).toBe(`${name}: needs the feature ${feature}, which was not negotiated for this service`);
    expect(() => under(feature)).not.toThrow();
  });
});

describe('refusals', () => {
  const file = (entry: object) => ({
    'files-session': { 'file-list': [{ 'file-url': 'http://a.example/1', ...entry }] },
  });

  it.each([
    [{ sessionStart: 1 }, 'sessionStart: is unknown; the nearest known property is "session-start"'],
    [
      file({ 'file-repeatition-durations': 2 }),
      /file-list\[0\].file-repeatition-durations: is unknown.*"file-repeatition-duration"/,
    ],
    [file({ 'file-url': 'ftp://a.example/1' }), /file-url: must be an http:\/\/ or https:\/\/ URL/],
    [file({ 'file-url': null }), /file-url: is required/],
    [file({ 'file-earliest-fetch-time': 20, 'file-latest-fetch-time': 10 }), /latest fetch time lies before/],
    [{ 'max-ingest-bitrate': '10M' }, /must be a number from 0 to \d+ kbit\/s, not "10M"/],
    [{ 'geographical-area': 'Berlin' }, /must be a list/],
    [{ 'geographical-area': ['a\u0000'] }, /must not hold control characters/],
    [{ 'x-bmsc': { bearer: { address: '192.0.2.1' } } }, /must be a multicast address/],
    [{ 'mc-extension': true }, /mc-extension: must be an object/],
    [{ 'mc-extension': { qci: 9 } }, /mc-extension.qci: must be a guaranteed-rate QCI/],
    [{ 'resource-sharing-id': '7' }, /resource-sharing-id: must be the URL of a session/],
    [{ 'max-cid': 20 }, /max-cid: is for packet sessions/],
    [{ 'max-cid': 16_384 }, /max-cid: must be a whole number from 0 to 16383/],
    [{ 'header-compression': [{ ipv4addr: '::1' }] }, /ipv4addr: must be an IPv4 address/],
    [{ 'header-compression': [{ port: 5 }] }, /header-compression: is for packet sessions/],
    [{ 'qoe-reporting-configuration': ['Object_Loss'] }, /\[0\]: must be an object/],
    [
      { 'qoe-reporting-configuration': [{ 'metric-name': 'a', 'start-time': 9, 'end-time': 9 }] },
      /end-time: must lie after/,
    ],
    [{ 'sdp-url': 'rtsp://a.example/', 'session-type': 'Files' }, /^sdp-url: belongs to session-type "Streaming"/],
    [userPlane({ flows: [] }), /user-plane-parameters: must be text/],
    [userPlane('{"flows": [{}]}'), /user-plane-parameters.flows\[0\].media-index: is required/],
    [userPlane('{"flows"'), /user-plane-parameters: The text is not valid JSON/],
    [JSON.parse('{"__proto__": {"a": 1}}'), /__proto__: is unknown/],
    [[1], /body: must be a JSON object/],
  ])('of %j', (body, reason) => expect(refusal(() => create(body))).toMatch(reason));
});
