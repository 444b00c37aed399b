// Matches the flows that take ROHC (TS 26.348 table 5.4-1) to a session's flows on air.
import type { CompressedFlow } from '@bmsc/provisioning';
import type { RohcFlow } from '@bmsc/rohc';
import type { PacketPlan } from './plan';

/** A provider knows a flow by its port at ingest, on air or in the template. Undefined if it is none of these. */
export function portOnAir({ forward, flows, ingestPorts, template }: PacketPlan, port: number): number | undefined {
  if (forward) return port;
  const inTemplate = flows.map(({ mediaIndex, portOffset }) => (template?.media[mediaIndex].port ?? 0) + portOffset);
  const lists = [ingestPorts, flows.map((flow) => flow.port), inTemplate];
  const index = lists.map((ports) => ports.indexOf(port)).find((found) => found >= 0);
  return index === undefined ? undefined : flows.at(index)?.port;
}

export function rohcFlowsOf(plan: PacketPlan, entries: CompressedFlow[] = []): RohcFlow[] | undefined {
  if (entries.length === 0) return undefined;
  return entries.flatMap(({ port: given, profile, refreshSeconds }): RohcFlow[] => {
    const flow = { profile, refreshMs: Math.round(refreshSeconds * 1000) };
    // The one ingest port of Forward-only carries every flow.
    if (given === undefined || (plan.forward && plan.ingestPorts.includes(given))) return [flow];
    const port = portOnAir(plan, given);
    return port === undefined ? [] : [{ ...flow, port }];
  });
}
