// What `bmsc serve` prints once it is ready.
import { resolve } from 'node:path';
import type { Settings } from '@bmsc/runtime';
import { labFilePath } from '@bmsc/xmb-client';
import type { Server } from './start-server';

function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export function banner(
  { role, dataDir, interface: via }: Settings,
  { urls, healthUrl, backends, lab, consoleLink }: Server,
): string {
  const facts: [string, string | false | undefined][] = [
    ['Console', consoleLink],
    ['xMB-C', lab?.xmb],
    ['xMB-U', role.includes('ingest') && urls.ingest],
    ['Nmbstf', lab?.nmbstf],
    ['Receivers', role.includes('unicast') && urls.unicast],
    ['Health', healthUrl],
    ['Multicast', role.includes('sender') && (via ? `from ${via}` : 'on the loopback interface')],
    ['Database', backends.database],
    ['Queues', backends.queues],
    ['Tokens', lab && labFilePath(dataDir)],
  ];
  const lines = facts.flatMap(([name, value]) => (value ? [`  ${name.padEnd(10)} ${value}`] : []));
  const bmsc = `node ${shellWord(resolve(process.argv[1]))}`;
  const example = [
    '',
    `The console's link works once. For another: ${bmsc} console --data-dir ${shellWord(dataDir)}`,
    'To watch a file go on air, run these in two other terminals:',
    `  ${bmsc} receive --out received${via ? ` --interface ${via}` : ''}`,
    `  ${bmsc} broadcast --data-dir ${shellWord(dataDir)} ${shellWord(require.resolve('#package'))}`,
  ];
  return [`bmsc is ready (${role.join(', ')}). Ctrl-C stops it.`, ...lines, ...(lab ? example : [])].join('\n');
}
