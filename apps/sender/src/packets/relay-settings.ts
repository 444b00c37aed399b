// Turns a packet session's rows into the settings of its relay.
import { createHash } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { ownGroupsOf, planPackets, rohcChannelOf, sessionOutputs, type PacketPlan } from '@bmsc/descriptions';
import { hostPolicyOf } from '@bmsc/http';
import { plainUdpRefusal, rolesWith, type Fault, type Field, type SessionConfig } from '@bmsc/model';
import type { RelaySettings, SourceSettings } from '@bmsc/packets';
import type { Settings } from '@bmsc/runtime';
import { timeShiftWindow } from '@bmsc/spool';
import type { BearerRow, Repositories, SessionRow } from '@bmsc/store';
import { needsOf, shortfall } from '@bmsc/transcoding';
import type { BroadcastContext } from '../leases/broadcast';

export interface RelayPlan {
  settings: RelaySettings;
  /** The field that a failing source is blamed on. */
  inputField: Field;
  /** Why it has no source. */
  refusal?: Fault;
}

async function sourceOf(
  { input, ingestPorts: ports }: PacketPlan,
  session: SessionRow,
  bearer: BearerRow,
  settings: Settings,
  plainUdp: boolean,
): Promise<SourceSettings> {
  const idleMs = settings.fetchTimeoutSeconds * 1000;
  const ownGroups = ownGroupsOf(settings, bearer);
  switch (input.kind) {
    case 'ports': {
      const { security, sender, group } = session.config.packetIngest ?? {};
      if (group) return { kind: 'group', address: group.address, ports, sender, ownGroups };
      const { address } = await lookup(settings.host);
      return security === 'none' ? { kind: 'udp', address, ports, sender } : { kind: 'dtls', address, ports };
    }
    case 'multicast':
      return { kind: input.kind, url: input.url, idleMs, ownGroups };
    case 'rtsp':
      return { kind: input.kind, url: input.url, idleMs, plainUdp };
    case 'transport-stream':
      return { kind: input.kind, url: input.url, idleMs };
  }
}

/** In a session's own tunnels no group can clash with another bearer's, so only a chosen one is enforced. */
function takesAnyGroup(config: SessionConfig): boolean {
  const { bearer, tunnels, outputs = [] } = config;
  return bearer.address === undefined && tunnels.length > 0 && outputs.length === 0;
}

async function conversionOf(
  db: Repositories,
  session: SessionRow,
  { source, template }: PacketPlan,
): Promise<RelaySettings['conversion']> {
  const options = session.config.transcode;
  if (!options || !source) return undefined;
  const needs = needsOf(options, 'stream');
  const nodes = (await db.transcodingNodes.live()).filter(({ port }) => port !== null);
  return {
    sessionId: session.id,
    job: createHash('sha256')
      .update(JSON.stringify([options, source.template.media, source.flows]))
      .digest('hex'),
    flowCount: source.flows.length,
    inRtp: template?.media[0].protocol !== 'udp',
    nodes: nodes
      .filter(({ capabilities }) => needs.every((need) => capabilities?.includes(need)))
      .map(({ host, port, token }) => ({ host, port: port ?? 0, token })),
    shortfall: shortfall(
      needs,
      nodes.map(({ capabilities }) => capabilities ?? []),
    ),
  };
}

export async function planRelay(
  { store, environment }: BroadcastContext,
  session: SessionRow,
  bearer: BearerRow,
): Promise<RelayPlan> {
  const { providerId, config } = session;
  const { entitlement } = await store.providers.get(providerId);
  const certificates = await store.certificates.validFor(providerId, rolesWith('ingest'), Date.now());
  const plan = planPackets(session, bearer);
  const { firstPort, repair, queueMs, periodMs } = plan;
  const refusal = plainUdpRefusal(config, entitlement);
  const settings: RelaySettings = {
    source: refusal
      ? undefined
      : await sourceOf(plan, session, bearer, environment.settings, entitlement['allow-udp'] === true),
    timeShift: timeShiftWindow(session, environment.settings),
    conversion: await conversionOf(store, session, plan),
    access: {
      policy: hostPolicyOf(entitlement, environment),
      fingerprints: certificates.map(({ fingerprint }) => fingerprint),
    },
    egress: {
      flow: {
        bearer: String(bearer.id),
        address: bearer.address,
        port: firstPort,
        wholePackets: plan.forward,
        outputs: sessionOutputs(config, environment.settings),
        rohc: rohcChannelOf(plan, config),
        wireRateKbps: bearer.wireKbps,
        dscp: bearer.dscp ?? undefined,
        channel: config.channel,
      },
      ports: plan.forward ? [firstPort] : plan.flows.map(({ port }) => port),
      anyGroup: takesAnyGroup(config),
      queueMs,
      protection: repair && { ...repair, periodMs },
    },
  };
  return { settings, inputField: plan.inputField, refusal };
}
