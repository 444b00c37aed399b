// Where a provider is, and the entries of its entitlement.
import { OPERATOR } from '../api/request';
import type { Entry, EntryGroup } from '../forms/entries';

export const providerPage = (name: string): string => `/providers/${encodeURIComponent(name)}`;
export const providerResource = (name: string): string => OPERATOR + providerPage(name);

const group = (title: string, entries: Entry[]): EntryGroup => ({
  title,
  entries: entries.map((entry) => ({ ...entry, path: `entitlement.${entry.path}` })),
});

export const ENTITLEMENT_GROUPS = [
  group('Limits', [
    { path: 'max-bitrate-kbps', label: 'Rate on the wire (kbit/s)', kind: 'number', placeholder: 'No limit' },
    { path: 'max-services', label: 'Services', kind: 'number', placeholder: 'No limit' },
    { path: 'storage-bytes', label: 'Storage (bytes)', kind: 'number', placeholder: 'No limit' },
    { path: 'min-arp-level', label: 'Highest ARP priority (1 to 15)', kind: 'number', placeholder: 'No limit' },
    { path: 'areas', label: 'Areas', kind: 'list', placeholder: 'All' },
    { path: 'not-before', label: 'Not before', kind: 'time' },
    { path: 'not-after', label: 'Not after', kind: 'time' },
  ]),
  group('Network', [
    {
      path: 'hosts',
      label: 'Hosts',
      kind: 'list',
      placeholder: 'None',
      hint: 'Where the BM-SC may pull from, notify and tunnel to: names, *.domain or CIDR ranges, with commas.',
      wide: true,
    },
    { path: 'allow-http', label: 'Allow plain HTTP', kind: 'flag' },
    { path: 'allow-udp', label: 'Allow plain UDP', kind: 'flag' },
    { path: 'outputs', label: 'Outputs', kind: 'list', placeholder: 'All' },
  ]),
];
