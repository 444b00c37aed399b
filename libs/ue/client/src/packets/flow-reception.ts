// Receives the flows of one packet session, and recovers what FEC can.
import { Recoverer } from '@bmsc/stream-fec';
import { canonicalAddress, type Endpoint, type ListenOptions } from '@bmsc/udp';
import type { PacketLayout } from './local-sdp';
import type { Closable, PacketRadio } from './packet-radio';

const ADVANCE_MS = 20;

const isSame = (a: Endpoint, b: Endpoint): boolean =>
  a.port === b.port && canonicalAddress(a.address) === canonicalAddress(b.address);

/** Closing it gives out what still waits for repair. */
export async function receiveFlows(
  { flows, repairs }: PacketLayout,
  radio: PacketRadio,
  onPacket: (local: number, payload: Buffer) => void,
): Promise<Closable> {
  const inputs: [ListenOptions, (payload: Buffer) => void][] = flows
    .filter((flow) => !repairs.some((repair) => repair.flows.some((covered) => isSame(covered, flow))))
    .map((flow) => [flow, (payload) => onPacket(flow.local, payload)]);
  const recoverers = repairs.map((repair) => {
    // A flow that no m= line names is received too, because the others' repair needs it.
    const locals = new Map(repair.flows.map((one) => [one.id, flows.find((flow) => isSame(flow, one))?.local]));
    const recoverer = new Recoverer(repair, (id, payload) => {
      const local = locals.get(id);
      if (local !== undefined) onPacket(local, payload);
    });
    for (const flow of repair.flows) {
      inputs.push([
        { ...flow, source: repair.source, sourceFilter: repair.sourceFilter },
        (packet) => recoverer.addSource(flow.id, packet, performance.now()),
      ]);
    }
    inputs.push([repair, (packet) => recoverer.addRepair(packet, performance.now())]);
    return recoverer;
  });
  const advance = (nowMs: number): void => recoverers.forEach((recoverer) => recoverer.advance(nowMs));
  const timer = recoverers.length > 0 ? setInterval(() => advance(performance.now()), ADVANCE_MS) : undefined;
  const joined: Closable[] = [];
  const close = async (): Promise<void> => {
    clearInterval(timer);
    advance(Infinity);
    await Promise.all(joined.map((flow) => flow.close()));
  };
  try {
    for (const [index, [flow, take]] of inputs.entries()) joined.push(await radio.join(flow, index, take));
    return { close };
  } catch (error) {
    await close();
    throw error;
  }
}
