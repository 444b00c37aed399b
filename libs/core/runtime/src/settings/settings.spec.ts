import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { loadSettings, SettingsError } from '.';
import { keyOf, SETTING_NAMES, settingsSchema } from './schema';

const folder = mkdtempSync(join(tmpdir(), 'bmsc-settings-'));
const configFile = join(folder, 'bmsc.yaml');
afterAll(() => rmSync(folder, { recursive: true }));

function load(file: string | Buffer, env = {}, flags = {}) {
  writeFileSync(configFile, file);
  return loadSettings({ flags, env, configFile });
}

describe('loadSettings', () => {
  it('keeps everything on this machine by default', () => {
    expect(loadSettings({ flags: {}, env: {} })).toMatchObject({
      dataDir: resolve('bmsc-data'),
      spoolDir: resolve('bmsc-data/spool'),
      role: ['api', 'ingest', 'sender', 'unicast'],
      host: '127.0.0.1',
      tls: true,
      ttl: 1,
      portPool: { first: 20000, last: 29999 },
      receiveOnlyTmgiPool: { first: 0x10, last: 0xfffff },
      labHosts: ['127.0.0.0/8', '::1/128'],
    });
  });

  it('lets a flag beat a variable, and a variable the file', () => {
    const env = {
      BMSC_TTL: '3',
      BMSC_DSCP: '3',
      BMSC_MTU: '',
      BMSC_UNSET: '',
      BMSC_SERVICE_HOST: '10.0.0.1',
      BMSC_PORT_8443_TCP_PROTO: 'tcp',
    };
    const flags = { ttl: 4, dscp: undefined, tls: false, apiPort: 0, json: true };
    expect(load('ttl: 2\ndscp: 2\nmtu: 1400', env, flags)).toMatchObject({
      ttl: 4,
      dscp: 3,
      mtu: 1400,
      tls: false,
      apiPort: 0,
    });
  });

  it('reads outputs from the file, or as JSON from a variable', () => {
    const yaml =
      'outputs:\n  enb: {type: GTP-U, address: 239.255.0.1}\n  trace:\n    type: pcap\n    path: a.pcap\nsach-outputs: [enb]';
    expect(load(yaml)).toMatchObject({
      outputs: {
        multicast: { type: 'multicast' },
        enb: { type: 'gtp-u', address: '239.255.0.1', port: 2152, teid: 0xaaaa },
        trace: { type: 'pcap', path: join(folder, 'a.pcap'), maxBytes: 100_000_000 },
      },
      defaultOutputs: ['multicast'],
      sachOutputs: ['enb'],
    });
    const BMSC_OUTPUTS = '{"enb": {"type": "tunnel", "address": "[::1]", "port": 4000}}';
    expect(load(yaml, { BMSC_OUTPUTS }).outputs.enb).toEqual({ type: 'tunnel', address: '::1', port: 4000 });
  });

  it.each([
    ['outputs: {a: {type: gre}}', 'line 1: outputs has a.type, which must be one of multicast, udp'],
    ['outputs: {a: {type: tunnel, address: 127.0.0.1}}', 'has a.port, which must be a whole number'],
    [
      'outputs: {a: {type: udp, address: "127.0.0.1:9"}}',
      'a.address, which must be an IPv4 or IPv6 address, with no port',
    ],
    ['outputs: {a: {type: udp, adress: 127.0.0.1}}', 'the nearest key is "address"'],
    ['outputs: {"a,b": {type: multicast}}', 'has the name "a,b"'],
    ['outputs: [a]', 'must map names to outputs'],
    ['outputs: enb', 'is not valid JSON'],
    ['default-outputs: enb', 'default-outputs names "enb", but the outputs are: multicast'],
  ])('says what is wrong with %s', (yaml, message) => {
    expect(() => load(yaml)).toThrow(message);
  });

  it('takes the file from BMSC_CONFIG, and the URLs under both names', () => {
    writeFileSync(configFile, 'ttl: 9');
    const env = {
      BMSC_CONFIG: configFile,
      DATABASE_URL: 'postgres://u@/db?host=/run',
      REDIS_URL: 'redis://a',
      BMSC_REDIS_URL: 'redis://b',
    };
    expect(loadSettings({ flags: {}, env })).toMatchObject({
      ttl: 9,
      databaseUrl: env.DATABASE_URL,
      redisUrl: 'redis://b',
    });
  });

  it("resolves the file's paths from its folder, and others from the working directory", () => {
    expect(load('data-dir: data', { BMSC_TLS_TRUST: 'ca.pem' })).toMatchObject({
      dataDir: join(folder, 'data'),
      spoolDir: join(folder, 'data/spool'),
      tlsTrust: resolve('ca.pem'),
    });
  });

  it.each([
    ['mcc: 001\nmnc: 015', { mcc: '001', mnc: '015' }],
    ['role: [API, sender, api]', { role: ['api', 'sender'] }],
    ['role: api, ingest', { role: ['api', 'ingest'] }],
    ['lab-hosts: []', { labHosts: [] }],
    ['tls: No\nttl:\ndscp: ~', { tls: false, ttl: 1, dscp: 0 }],
    ['# nothing yet\n', { ttl: 1 }],
    ['group-pool: ff3e::8000:0/112', { groupPool: 'ff3e::8000:0/112' }],
    ['tmgi-pool: 1e5000', { tmgiPool: { first: 0x1e5000, last: 0x1e5000 } }],
    ['ttl: 7\rmtu: 1400\r', { ttl: 7, mtu: 1400 }],
    ['ingest-url: https://In.example:8444/', { ingestUrl: 'https://in.example:8444' }],
    ['host: "[::1]"\npublic-host: Bücher.example', { host: '::1', publicHost: 'xn--bcher-kva.example' }],
  ])('reads %j', (text, expected) => expect(load(text)).toMatchObject(expected));

  const saved = '\ufeffttl: 7\r\ndata-dir: données\r\n';
  it.each([
    ['UTF-8', Buffer.from(saved)],
    ['UTF-16LE', Buffer.from(saved, 'utf16le')],
    ['UTF-16BE', Buffer.from(saved, 'utf16le').swap16()],
  ])('reads %s with a byte-order mark and CRLF', (_, bytes) => {
    expect(load(bytes)).toMatchObject({ ttl: 7, dataDir: join(folder, 'données') });
  });

  it.each([
    ['ttl: 1\napiPort: 1', 'line 2: unknown key "apiPort"; the nearest known key is "api-port"'],
    ['\n\nttl: 256', 'line 3: ttl must be a whole number from 1 to 255 (found "256")'],
    ['ttl: 1\nttl: 2', 'line 2: ttl is set twice'],
    ['tls:\n  cert: a', 'line 1: tls must be true or false'],
    ['role: [api, sendr]', 'role: each item must be one of api, ingest, sender, unicast, transcode'],
    ['role: []', 'role must name at least one'],
    ['ttl: 1\n\tmtu: 2', 'not valid YAML'],
    ['lab-hosts: *.example', 'lab-hosts is not valid YAML; quote'],
    ['ttl=1', 'line 1: expected lines of "key: value"'],
    ['group-pool: 10.0.0.0/8', 'must be a multicast CIDR block'],
    ['group-pool: 224.0.0.0/3', 'must be a multicast CIDR block'],
    ['port-pool: 30-20', 'must be a rising range'],
    ['public-host: example.com:8443', 'with no scheme or port'],
    ['mabr-port: 5000', 'line 1: mabr-port needs mabr-address as well'],
    ['mabr-address: 224.0.0.120\nmabr-port: 55555', 'mabr-port is that of the service announcement channel'],
    ['tls-cert: a.pem', 'line 1: tls-cert needs tls-key as well'],
    ['tmgi-pool: 000000-FFFFFF', 'tmgi-pool overlaps the default receive-only-tmgi-pool'],
  ])('refuses %j, even under a flag', (text, message) => {
    expect(() => load(text, {}, { ttl: 1 })).toThrow(message);
  });

  it.each([
    ['BMSC_APIPORT', 'BMSC_API_PORT'],
    ['bmsc_log_level', 'BMSC_LOG_LEVEL'],
    ['BMSC_OPERATOR_TOKN', 'BMSC_OPERATOR_TOKEN'],
  ])('refuses the unknown variable %s, without its value', (name, nearest) => {
    expect(() => load('', { [name]: 'secret' })).toThrow(
      new SettingsError(`Unknown variable ${name}; the nearest known variable is ${nearest}`),
    );
  });

  it('names a wrong variable, flag or file, and repeats no secret', () => {
    expect(() => load('', { BMSC_API_PORT: 'x' })).toThrow(/^BMSC_API_PORT must be a whole number/);
    expect(() => load('', {}, { sendPath: 'fast' })).toThrow(/^--send-path must be one of/);
    expect(() => load('', { DATABASE_URL: 'mysql://u:secret@h/d' })).toThrow(/^DATABASE_URL must be a URL(?!.*secret)/);
    expect(() => loadSettings({ flags: {}, env: {}, configFile: join(folder, 'absent') })).toThrow(SettingsError);
  });
});

it('docs/configuration.md lists every setting with its default and description', () => {
  const documented = readFileSync(resolve(__dirname, '../../../../../docs/configuration.md'), 'utf8')
    .split('\n')
    .filter((line) => line.startsWith('| `'))
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
  const declared = SETTING_NAMES.map((name) => {
    const field = settingsSchema.shape[name];
    return [
      `\`${keyOf(name)}\``,
      field instanceof z.ZodPrefault ? `\`${field.def.defaultValue}\`` : '',
      field.description,
    ];
  });
  expect(documented).toEqual(declared);
});
