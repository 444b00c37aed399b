// docker-compose.yml as docker-compose itself reads it, and its fit with the Dockerfile. No Docker engine is needed.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { SETTING_NAMES, variablesOf } from '../../libs/core/runtime/src/settings/schema';
import { CHECKOUT, composeServices, ROLES } from '../support/compose-file';
import { needs } from '../support/needs';

const ALL_ROLES = [...ROLES, 'transcode'];

needs('docker-compose').describe('docker-compose.yml', () => {
  let services: Record<string, any>;
  const dockerfile = readFileSync(join(CHECKOUT, 'Dockerfile'), 'utf8');

  beforeAll(() => {
    const args = ['--profile', 'test', '--profile', 'transcode', 'config'];
    // An empty variable takes its default, whatever the developer's .env says.
    const env = { ...process.env, POSTGRES_PASSWORD: '', BMSC_LAB_HOSTS: '' };
    const options = { cwd: CHECKOUT, env, encoding: 'utf8' } as const;
    ({ services } = parse(execFileSync('docker-compose', args, options)));
  });

  it('has the stores, one service a role, and profiles for the tests and for transcoding nodes', () => {
    expect(Object.keys(services).sort()).toEqual(['postgres', 'redis', 'test', ...ALL_ROLES].sort());
    for (const role of ALL_ROLES) expect(services[role].command.slice(-3)).toEqual(['serve', '--role', role]);
    expect(
      Object.keys(services)
        .filter((name) => services[name].profiles)
        .sort(),
    ).toEqual(['test', 'transcode']);
  });

  it('gives the commands, environments and health checks that the end-to-end test runs', () => {
    const essence = ({ command, environment, healthcheck }: any) => [command, environment, healthcheck?.test];
    for (const [name, ours] of Object.entries(composeServices()))
      expect(essence(services[name])).toEqual(essence(ours));
  });

  it('sets only variables that are settings, since a misspelt one would be ignored', () => {
    const known = SETTING_NAMES.flatMap(variablesOf);
    for (const role of ALL_ROLES)
      expect(known).toEqual(expect.arrayContaining(Object.keys(services[role].environment)));
  });

  it('publishes each listener on loopback only, and no store', () => {
    const published = Object.entries(services).flatMap(([name, { ports = [] }]) =>
      ports.map((port: string) => `${name} ${port}`),
    );
    const expected = ['api', 'ingest', 'unicast'].map((role) => {
      const port = services[role].environment[`BMSC_${role.toUpperCase()}_PORT`];
      return `${role} 127.0.0.1:${port}:${port}/tcp`;
    });
    const [first, last] = services.sender.environment.BMSC_PACKET_PORT_POOL.split('-').map(Number);
    for (let port = first; port <= last; port++) expected.push(`sender 127.0.0.1:${port}:${port}/udp`);
    expect(published.sort()).toEqual(expected.sort());
  });

  it('shares the data directory, and starts each service once those it needs are healthy', () => {
    for (const name of [...ALL_ROLES, 'test']) {
      const { volumes, environment, depends_on } = services[name];
      expect(volumes).toEqual([`data:${environment.BMSC_DATA_DIR}:${name === 'test' ? 'ro' : 'rw'}`]);
      const needed = name === 'test' ? ROLES : ['postgres', 'redis'];
      expect(depends_on).toEqual(Object.fromEntries(needed.map((other) => [other, { condition: 'service_healthy' }])));
    }
  });

  it('names addresses and hosts that the containers have', () => {
    const { api, ingest, sender, test } = services;
    expect(sender.environment.BMSC_INTERFACE).toBe(sender.networks.default.ipv4_address);
    expect(test.network_mode).toBe('service:ingest');
    expect(test.environment.BMSC_INTERFACE).toBe(ingest.networks.default.ipv4_address);
    expect(new URL(test.environment.BMSC_TEST_STACK).hostname).toBe(api.hostname);
  });

  it('builds stages that the Dockerfile has, from files that exist', () => {
    for (const name of [...ALL_ROLES, 'test']) expect(dockerfile).toContain(` AS ${services[name].build.target}\n`);
    const copied = [...dockerfile.matchAll(/^COPY (?!--from)(.+) \S+$/gm)].flatMap(([, paths]) => paths.split(' '));
    expect(copied).toContain('package-lock.json');
    expect(copied.filter((path) => !existsSync(join(CHECKOUT, path)))).toEqual([]);
  });
});
