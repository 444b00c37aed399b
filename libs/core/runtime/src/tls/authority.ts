// The certificate authority of a data directory, made once however many processes start together.
import { createPrivateKey, randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { SettingsError } from '../settings';
import { type Authority, generateKey, keyToPem, signAuthority } from './certificate';
import { readIdentity, readKey } from './pem-files';

/** The file appears whole or not at all, and the first writer wins: a link never replaces. */
async function publish(path: string, text: string, mode: number): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, text, { mode, flush: true });
    await link(draft, path);
  } catch (error) {
    if (!existsSync(path)) throw new SettingsError(`Cannot write ${path}: ${(error as Error).message}`);
  } finally {
    if (existsSync(draft)) await rm(draft);
  }
}

export async function loadAuthority(dataDir: string): Promise<Authority & { path: string }> {
  const folder = join(dataDir, 'tls');
  const certFile = { label: "The authority's certificate", path: join(folder, 'ca.pem') };
  const keyFile = { label: "The authority's key", path: join(folder, 'ca-key.pem') };
  if (!existsSync(certFile.path)) {
    if (!existsSync(keyFile.path)) await publish(keyFile.path, keyToPem(generateKey()), 0o600);
    await publish(certFile.path, await signAuthority(await readKey(keyFile)), 0o644);
  }
  const { cert, key } = await readIdentity(certFile, keyFile).catch((error: Error) => {
    throw new SettingsError(`${error.message}; mend that, or remove ${folder} to get a new authority`);
  });
  return { cert, key: createPrivateKey(key), path: certFile.path };
}
