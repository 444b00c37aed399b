// The options that set an entitlement. Each has its property's name, and the BM-SC judges the values.
import { Option, type Command } from 'commander';

const OPTIONS = [
  ['hosts', '<list>', 'hosts to pull from, notify and tunnel to: names, *.domain, *, addresses, CIDR blocks'],
  ['areas', '<list>', 'areas that its sessions may use; "any" for all'],
  ['outputs', '<list>', 'outputs that its sessions may choose beside the default ones; "any" for all'],
  ['not-before', '<time>', 'no session starts earlier (RFC 3339 or Unix seconds)'],
  ['not-after', '<time>', 'no session ends later'],
  ['max-services', '<n>', 'most services at once'],
  ['max-bitrate-kbps', '<kbps>', 'most kbit/s on the wire, of all its bearers at once'],
  ['min-arp-level', '<level>', 'highest ARP priority of its mission-critical sessions, from 1 to 15'],
  ['storage-bytes', '<bytes>', 'most bytes of stored files'],
];

const optionOf = ([name, value, meaning]: string[]): Option => new Option(`--${name} ${value}`, meaning);

export function addEntitlementOptions(command: Command): void {
  OPTIONS.forEach((row) => command.addOption(optionOf(row)));
  command
    .option('--allow-http', 'its hosts may be reached without TLS')
    .option('--no-allow-http', 'its hosts are reached over TLS only')
    .option('--allow-udp', 'its packet sessions may take plain UDP')
    .option('--no-allow-udp', 'its packet sessions take DTLS only')
    .addHelpText(
      'after',
      '\nA list has commas, and "none" empties it; "none" lifts any other limit.\nA new provider has no limits, and no hosts.',
    );
}

function readValue(name: string, kind: string, text: string): string | string[] | null {
  const none = /^none$/i.test(text);
  if (kind !== '<list>') return none ? null : text;
  if (name !== 'hosts' && /^any$/i.test(text)) return null;
  return none ? [] : text.split(',').filter((entry) => entry.trim() !== '');
}

/** Only the properties that were given. */
export function entitlementOf(options: Record<string, unknown>): object {
  const entitlement: Record<string, unknown> =
    options.allowHttp === undefined ? {} : { 'allow-http': options.allowHttp };
  if (options.allowUdp !== undefined) entitlement['allow-udp'] = options.allowUdp;
  for (const row of OPTIONS) {
    const text = options[optionOf(row).attributeName()];
    if (typeof text === 'string') entitlement[row[0]] = readValue(row[0], row[1], text);
  }
  return entitlement;
}
