// Reads docker-compose.yml, with every variable at its default.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parse } from 'yaml';
import type { Json } from './json';

export const CHECKOUT = resolve(__dirname, '../..');
export const ROLES = ['api', 'ingest', 'sender', 'unicast'];

export function composeServices(): Record<string, Json> {
  const text = readFileSync(resolve(CHECKOUT, 'docker-compose.yml'), 'utf8');
  return parse(text.replace(/\$\{\w+:-([^}]*)\}/g, '$1'), { merge: true }).services;
}
