// What the operator grants a content provider, and what its users' roles allow.
import { z } from 'zod';
import { findArea, type Area } from '../bearers/areas';
import { arpLevelOf, HIGHEST_ARP_LEVEL, LOWEST_ARP_LEVEL } from '../bearers/qos';
import { flag, integer, list, text, wanted } from '../input/fields';
import { resource } from '../input/resource';
import { unixTime } from '../input/times';
import { refuse } from '../types/refusal';
import type { Qos } from '../types/session';
import { isHostPattern } from './host-pattern';

export const USER_ROLES = ['control', 'ingest-only', 'read-only'] as const;
export type UserRole = (typeof USER_ROLES)[number];

export type Permission = 'read' | 'control' | 'ingest' | 'operate';

export const PERMISSIONS_OF_ROLE: Record<UserRole | 'operator', Permission[]> = {
  control: ['read', 'control', 'ingest'],
  'ingest-only': ['ingest'],
  'read-only': ['read'],
  operator: ['operate'],
};

export function rolesWith(permission: Permission): string[] {
  return Object.entries(PERMISSIONS_OF_ROLE).flatMap(([role, own]) => (own.includes(permission) ? [role] : []));
}

/** An absent limit is no limit. Only `hosts` and the two flags start out closed. */
export const entitlementSchema = resource({
  areas: list(text(100).trim(), 1000).optional().describe('The areas that sessions may use.'),
  outputs: list(text(64).trim(), 1000)
    .optional()
    .describe('The outputs that sessions may choose, beside the default ones.'),
  'not-before': unixTime().optional().describe('No session may start earlier.'),
  'not-after': unixTime().optional().describe('No session may end later.'),
  'max-services': integer(0, 1e9).optional(),
  'max-bitrate-kbps': integer(0, 1e9, 'kbit/s').optional().describe('On the wire, of all its bearers at once.'),
  'min-arp-level': integer(HIGHEST_ARP_LEVEL, LOWEST_ARP_LEVEL)
    .optional()
    .describe(
      'The highest ARP priority of its mission-critical sessions: 9 keeps them out of the reserve, and from pre-empting ordinary sessions.',
    ),
  'storage-bytes': integer(0, Number.MAX_SAFE_INTEGER, 'bytes').optional(),
  hosts: list(
    text(255)
      .trim()
      .toLowerCase()
      .refine(isHostPattern, wanted('a host name, "*.domain", "*", an address or a CIDR range')),
    1000,
  )
    .default([])
    .describe('Hosts to pull from, notify and tunnel to. "*" admits every public address, but no tunnel.'),
  'allow-http': flag().default(false).describe('Whether those hosts may be reached without TLS.'),
  'allow-udp': flag().optional().describe('Whether packet sessions may take plain UDP in place of DTLS.'),
});
export type Entitlement = z.output<typeof entitlementSchema>;

export function checkTimeWindow(entitlement: Entitlement, startSeconds: number, stopSeconds: number | null): void {
  const { 'not-before': from = 0, 'not-after': until = Infinity } = entitlement;
  if (startSeconds < from) throw refuse('start', `lies before ${from}, when your entitlement begins`, 403);
  if ((stopSeconds ?? Infinity) > until) {
    throw refuse('stop', `must not lie after ${until}, when your entitlement ends`, 403);
  }
}

export function checkArpLevel({ 'min-arp-level': least = HIGHEST_ARP_LEVEL }: Entitlement, qos: Qos | undefined): void {
  if (!qos || arpLevelOf(qos) >= least) return;
  const reason = `your entitlement allows ARP priority levels ${least} to ${LOWEST_ARP_LEVEL}, not ${arpLevelOf(qos)}`;
  throw refuse('qos', reason, 403);
}

export function checkAreas(entitlement: Entitlement, sais: number[], areas: Area[]): void {
  if (!entitlement.areas) return;
  const granted = new Set(entitlement.areas.flatMap((name) => findArea(areas, name)?.sais ?? []));
  const outside = sais.find((sai) => !granted.has(sai));
  if (outside === undefined) return;
  const reason = `SAI ${outside} is outside the areas of your entitlement: ${entitlement.areas.join(', ') || 'none'}`;
  throw refuse('places', reason, 403);
}
