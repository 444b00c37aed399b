import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readScenario } from './scenario';
import { withTimes } from './times';

const folder = mkdtempSync(join(tmpdir(), 'bmsc-scenario-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(text: string | Buffer) {
  writeFileSync(join(folder, 'lab.yaml'), text);
  return readScenario(join(folder, 'lab.yaml'));
}

const session = (lines: string) => `services:\n  a:\n    sessions:\n      b:\n        ${lines}`;

it.each([
  ['', 'line 1: expected "areas:"'],
  ['\nservice: {}', 'line 2: service: is unknown; the nearest known property is "services"'],
  ['services:\n  - name: a', 'line 1: services: must be names'],
  ['services:\n  a:\n  a:', 'line 3: a is set twice'],
  ['services:\n\ta:', 'not valid YAML'],
  ['services: &s\n  a: *s', 'line 2: *s stands inside what it refers to'],
  ['areas:\n  ..: { sais: [1] }', 'line 2: areas...: is not a name'],
  ['areas:\n  city:\n    sais:\n      - 1\n      - many', 'line 5: areas.city.sais[1]: must be a whole number'],
  ['providers:\n  a:\n    users:\n      u: { role: boss }', 'line 4: providers.a.users.u.role: must be one of'],
  [
    'services:\n  a:\n    session: {}',
    'line 3: services.a.session: is unknown; the nearest known property is "sessions"',
  ],
  [session('max-bitrat: 1'), 'line 5: services.a.sessions.b.max-bitrat: is unknown'],
  [
    session('file-session: {}'),
    'line 5: services.a.sessions.b.file-session: is unknown; the nearest known property is "files-session"',
  ],
  [session('colour-of-the-logo: red'), 'line 5: services.a.sessions.b.colour-of-the-logo: is unknown'],
  [session('session-start: +soon'), 'line 5: services.a.sessions.b.session-start: must be "now", or "+"'],
  [session('changes: [{ at: 1:30, channel: null }]'), 'changes[0].at: must be a length of time'],
  [session('changes: [{ at: 1, channel: { loss: 101 } }]'), 'changes[0].channel.loss: must be a number from 0 to 100'],
  [session('push: [lab.yaml]'), 'push: needs ingest-mode "Push"'],
  [
    session('files-session: { ingest-mode: Push }\n        push: [gone]'),
    'line 6: services.a.sessions.b.push[0]: there is no file',
  ],
  [Buffer.from('services:\n  café:', 'latin1'), 'not valid UTF-8; save it as UTF-8'],
])('refuses %j', (text, message) => expect(() => read(text)).toThrow(message));

it.each(['session-stop: 2020-01-01T00:00:00Z', 'service-announcement-start-time: +5m'])(
  'leaves it to the BM-SC whether %s has passed',
  (line) => expect(read(session(line)).services[0].sessions).toHaveLength(1),
);

it('shares properties by anchors and merge keys', () => {
  const { services } = read('services:\n  a: &base { service-class: tv }\n  b: { <<: *base, service-names: [007] }');
  expect(services[1].properties).toEqual({ 'service-class': 'tv', 'service-names': ['007'], 'x-bmsc': { label: 'b' } });
});

it.each([
  ['now', 1000],
  ['NOW + 5 min', 1300],
  ['+1h30m', 6400],
  ['+1h 30m', 6400],
  ['+90', 1090],
  ['2030-01-01T00:00:00Z', '2030-01-01T00:00:00Z'],
])('reads the time %s', (text, time) =>
  expect(withTimes({ 'session-stop': text }, 1000)).toEqual({ 'session-stop': time }),
);
