// Loads the settings: a flag beats a variable, which beats the file, which beats the default.
import { join, resolve } from 'node:path';
import { closest } from 'fastest-levenshtein';
import { SettingsError } from './error';
import { readConfigFile } from './file';
import { absolutePath, type Given, readGiven } from './given';
import { keyOf, SETTING_NAMES, type SettingName, type Settings, settingsSchema, variablesOf } from './schema';

export { SettingsError } from './error';
export type { Role, Settings } from './schema';

export interface SettingsSources {
  /** By the names of `Settings`. Other names, and undefined values, are passed over. */
  flags: Record<string, unknown>;
  env: Record<string, string | undefined>;
  /** BMSC_CONFIG when not given. */
  configFile?: string;
}

const PAIRS: [SettingName, SettingName][] = [
  ['mabrAddress', 'mabrPort'],
  ['mabrPort', 'mabrAddress'],
  ['tlsCert', 'tlsKey'],
  ['tlsKey', 'tlsCert'],
  ['tlsClientCert', 'tlsClientKey'],
  ['tlsClientKey', 'tlsClientCert'],
];

/** The test suite's own variables, and those that Kubernetes sets for a Service whose name begins with bmsc. */
const NOT_SETTINGS = /^BMSC_(TEST_|(\w+_)?(SERVICE_(HOST|PORT)|PORT_\d+_(TCP|UDP))|PORT$)/;

export function loadSettings({ flags, env, configFile = env.BMSC_CONFIG }: SettingsSources): Settings {
  checkVariables(env);
  const folder = process.cwd();
  const given = configFile ? readConfigFile(absolutePath(configFile, folder)) : new Map<SettingName, Given>();
  for (const name of SETTING_NAMES) {
    // Compose files and unit files write an unset variable as an empty one.
    const variable = variablesOf(name).find((candidate) => env[candidate]?.trim());
    if (variable) given.set(name, { value: env[variable], origin: variable, folder });
    const flag = flags[name];
    const value = typeof flag === 'number' || typeof flag === 'boolean' ? String(flag) : flag;
    if (value !== undefined) given.set(name, { value, origin: `--${keyOf(name)}`, folder });
  }

  const values = settingsSchema.parse({});
  for (const [name, source] of given) Object.assign(values, { [name]: readGiven(name, source) });
  const dataDir = resolve(values.dataDir);
  const settings = { ...values, dataDir, spoolDir: values.spoolDir ?? join(dataDir, 'spool') };
  checkTogether(settings, (name) => given.get(name)?.origin ?? `the default ${keyOf(name)}`);
  return settings;
}

/** A misspelt variable would otherwise leave the default in force without a word. */
function checkVariables(env: SettingsSources['env']): void {
  const known = ['BMSC_CONFIG', ...SETTING_NAMES.flatMap(variablesOf)];
  const isOurs = (name: string): boolean => /^BMSC_/i.test(name) && !NOT_SETTINGS.test(name);
  const unknown = Object.keys(env).find((name) => isOurs(name) && env[name]?.trim() && !known.includes(name));
  if (!unknown) return;
  const nearest = closest(unknown.toUpperCase(), known);
  throw new SettingsError(`Unknown variable ${unknown}; the nearest known variable is ${nearest}`);
}

function checkTogether(settings: Settings, originOf: (name: SettingName) => string): void {
  for (const [one, other] of PAIRS) {
    if (settings[one] && !settings[other]) throw new SettingsError(`${originOf(one)} needs ${keyOf(other)} as well`);
  }
  if (settings.mabrAddress === settings.sachAddress && settings.mabrPort === settings.sachPort) {
    throw new SettingsError(`${originOf('mabrPort')} is that of the service announcement channel, in the same group`);
  }
  if (settings.defaultProfile === '5g-mag' && settings.sachPort === 65_535) {
    throw new SettingsError(`${originOf('sachPort')} must be below 65535 under 5g-mag: 5G services take the next port`);
  }
  for (const list of ['defaultOutputs', 'sachOutputs'] as const) {
    const unknown = settings[list]?.find((name) => !Object.hasOwn(settings.outputs, name));
    const known = Object.keys(settings.outputs).join(', ');
    if (unknown) throw new SettingsError(`${originOf(list)} names "${unknown}", but the outputs are: ${known}`);
  }
  const { tmgiPool, receiveOnlyTmgiPool } = settings;
  if (tmgiPool.first <= receiveOnlyTmgiPool.last && receiveOnlyTmgiPool.first <= tmgiPool.last) {
    throw new SettingsError(
      `${originOf('tmgiPool')} overlaps ${originOf('receiveOnlyTmgiPool')}; give each its own range`,
    );
  }
}
