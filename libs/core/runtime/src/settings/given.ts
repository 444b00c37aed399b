// A setting as the operator gave it, and its check against the schema.
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { SettingsError } from './error';
import type { NamedOutputs } from './outputs';
import { isPath, SECRETS, type SettingName, settingsSchema } from './schema';

export interface Given {
  value: unknown;
  /** The flag, variable or line, as a message names it. */
  origin: string;
  /** Where a relative path starts. */
  folder: string;
}

/** No shell expands a `~` in a file or after `--flag=`. */
export function absolutePath(path: string, folder: string): string {
  return resolve(
    folder,
    path.replace(/^~(?=\/|$)/, () => homedir()),
  );
}

function withAbsolutePaths(outputs: NamedOutputs, folder: string): NamedOutputs {
  for (const output of Object.values(outputs))
    if (output.type === 'pcap') output.path = absolutePath(output.path, folder);
  return outputs;
}

export function readGiven(name: SettingName, { value, origin, folder }: Given): unknown {
  const { data, error } = settingsSchema.shape[name].safeParse(value);
  if (!error && name === 'outputs') return withAbsolutePaths(data as NamedOutputs, folder);
  if (!error) return isPath(name) ? absolutePath(data as string, folder) : data;
  const [issue] = error.issues;
  const subject = issue.path.length > 0 ? `${origin}: each item` : origin;
  const found = SECRETS.includes(name) || name === 'outputs' ? '' : ` (found ${JSON.stringify(value)})`;
  throw new SettingsError(`${subject} ${issue.message}${found}`);
}
