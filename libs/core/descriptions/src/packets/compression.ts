// Matches the flows that take ROHC (TS 29.116 table 5.2.2.1-1) to a session's flows on air.
import type { CompressedFlow, SessionConfig } from '@bmsc/model';
import type { RohcChannel, RohcFlow } from '@bmsc/rohc';
import { addressBytes, isMulticast } from '@bmsc/udp';
import type { PacketPlan } from './plan';

/** A provider knows a flow by its port at ingest, on air or in the template. Undefined if it is none of these. */
export function portOnAir({ forward, flows, ingestPorts, template }: PacketPlan, port: number): number | undefined {
  if (forward) return port;
  const inTemplate = flows.map(({ mediaIndex, portOffset }) => (template?.media[mediaIndex].port ?? 0) + portOffset);
  const lists = [ingestPorts, flows.map((flow) => flow.port), inTemplate];
  const index = lists.map((ports) => ports.indexOf(port)).find((found) => found >= 0);
  return index === undefined ? undefined : flows.at(index)?.port;
}

/** Undefined when no flow takes ROHC. */
export function rohcChannelOf(
  plan: PacketPlan,
  { compressedFlows = [], maxCid }: SessionConfig,
): RohcChannel | undefined {
  if (compressedFlows.length === 0) return undefined;
  const flows = compressedFlows.flatMap((entry): RohcFlow[] => {
    const selection = selectionOf(plan, entry);
    return selection ? [{ ...selection, profile: entry.profile, refreshMs: entry.refreshSeconds * 1000 }] : [];
  });
  return { flows, maxCid };
}

/** Only forwarded packets differ in their addresses. No flow has port 0, which therefore stands for every port. */
function selectionOf(
  plan: PacketPlan,
  { address, port }: CompressedFlow,
): Pick<RohcFlow, 'port' | 'source' | 'destination'> | undefined {
  // The one ingest port of Forward-only carries every flow.
  if (plan.forward && port && plan.ingestPorts.includes(port)) return {};
  const selected = plan.forward && address ? byAddress(address) : {};
  if (!port) return selected;
  const onAir = portOnAir(plan, port);
  return onAir === undefined ? undefined : { ...selected, port: onAir };
}

/** The unspecified address selects nothing. */
function byAddress(address: string): Pick<RohcFlow, 'source' | 'destination'> {
  const octets = [...addressBytes(address)];
  if (isMulticast(address)) return { destination: octets };
  return octets.some(Boolean) ? { source: octets } : {};
}
