// Reads the YAML configuration file, and remembers the line of each key.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { decodeText, isObject, YamlError, YamlFile } from '@bmsc/model';
import { closest } from 'fastest-levenshtein';
import { SettingsError } from './error';
import { type Given, readGiven } from './given';
import { keyOf, SETTING_NAMES, type SettingName } from './schema';

const NAMES_BY_KEY = new Map(SETTING_NAMES.map((name) => [keyOf(name), name]));

function readYaml(path: string): YamlFile {
  try {
    return new YamlFile(decodeText(readFileSync(path)));
  } catch (error) {
    if (error instanceof YamlError) throw new SettingsError(`${path}, line ${error.line}: ${error.message}`);
    throw new SettingsError(`Cannot read the configuration file ${path}: ${(error as Error).message}`);
  }
}

function nameOf(key: string, place: string): SettingName {
  const name = NAMES_BY_KEY.get(key);
  if (name) return name;
  const nearest = closest(key.toLowerCase().replace(/^bmsc_/, ''), [...NAMES_BY_KEY.keys()]);
  throw new SettingsError(`${place}: unknown key ${JSON.stringify(key)}; the nearest known key is "${nearest}"`);
}

/** Checks every value, also one that a flag or variable overrides. */
export function readConfigFile(path: string): Map<SettingName, Given> {
  const file = readYaml(path);
  const placeOf = (...keys: string[]): string => `${path}, line ${file.lineOf(keys)}`;
  const root = file.value ?? {};
  if (!isObject(root))
    throw new SettingsError(`${placeOf()}: expected lines of "key: value", such as "api-port: 8443"`);

  const settings = new Map<SettingName, Given>();
  for (const [key, value] of Object.entries(root)) {
    const name = nameOf(key, placeOf(key));
    if (value === null || value === '') continue;
    const given: Given = { value, origin: `${placeOf(key)}: ${keyOf(name)}`, folder: dirname(path) };
    readGiven(name, given);
    settings.set(name, given);
  }
  return settings;
}
