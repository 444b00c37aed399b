// Receives the flows of one packet session, recovers what FEC can, and takes their framing off.
import { Recoverer, SOURCE_ID_BYTES } from '@bmsc/stream-fec';
import type { ListenOptions } from '@bmsc/udp';
import { isSame, type PacketLayout } from './local-sdp';
import type { Closable, PacketRadio } from './packet-radio';

const ADVANCE_MS = 20;

/** Closing it gives out what still waits for repair. */
export async function receiveFlows(
  { flows, repairs }: PacketLayout,
  radio: PacketRadio,
  onPacket: (local: number, payload: Buffer) => void,
): Promise<Closable> {
  const giveOut = ({ local, framing }: PacketLayout['flows'][number], payload: Buffer, payloadIdBytes = 0): void => {
    const start = framing?.headerBytes ?? 0;
    const end = payload.length - payloadIdBytes - (framing?.trailerBytes ?? 0);
    if (start <= end) onPacket(local, payload.subarray(start, end));
  };
  // A protected flow whose repair flow is not described still has its payload ids.
  const inputs: [ListenOptions, (payload: Buffer) => void][] = flows
    .filter((flow) => !repairs.some((repair) => repair.flows.some((covered) => isSame(covered, flow))))
    .map((flow) => [flow, (payload) => giveOut(flow, payload, flow.isProtected ? SOURCE_ID_BYTES : 0)]);
  const recoverers = repairs.map((repair) => {
    // A flow that no m= line names is received too, because the others' repair needs it.
    const byId = new Map(repair.flows.map((one) => [one.id, flows.find((flow) => isSame(flow, one))]));
    const recoverer = new Recoverer(repair, (id, payload) => {
      const flow = byId.get(id);
      if (flow) giveOut(flow, payload);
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
