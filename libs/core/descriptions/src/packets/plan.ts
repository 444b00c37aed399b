// How a packet session looks at ingest and on the wire: its ports, its protection and its SDP.
import { PACKET_BLOCK_FORMAT, packetSetupOf, packetTiming, type PacketSetup, type PacketTiming } from '@bmsc/model';
import type { Settings } from '@bmsc/runtime';
import {
  impliedFlows,
  layOutPorts,
  MAX_MEDIA,
  readTemplate,
  writeForwardedSdp,
  writeProxySdp,
  type ProxyDescription,
  type SdpTemplate,
  type TemplateFlow,
} from '@bmsc/sdp';
import type { BearerRow, ServiceRow, SessionRow } from '@bmsc/store';
import { transcodedSdp } from '@bmsc/transcoding';
import { describeBearer } from '../files/on-air';
import { openSourceSdp } from './source-sdp';

export interface PacketPlan extends Omit<PacketSetup, 'flows'>, PacketTiming {
  firstPort: number;
  /** With the port of each on air. None under Forward-only, or while the template is not known. */
  flows: (TemplateFlow & { port: number })[];
  /** Where the provider sends: one for each flow, or the one of Forward-only. */
  ingestPorts: number[];
  /** How many ports in a row it takes at ingest, and on air. None on air stands for the whole group. */
  portCounts: { ingest: number; air: number };
  repair?: ProxyDescription['repair'];
  /** What comes in, once it is known. It is what goes on air, unless the session is transcoded. */
  source?: Layout;
}

interface Layout {
  template: SdpTemplate;
  /** With the distance of each from the first port. */
  flows: (TemplateFlow & { offset: number })[];
  portCount: number;
}

function layoutOf(template: SdpTemplate, wanted = impliedFlows(template)): Layout {
  const { starts, count } = layOutPorts(template, wanted);
  const flows = wanted.map((flow) => ({ ...flow, offset: starts[flow.mediaIndex] + flow.portOffset }));
  return { template, flows, portCount: count };
}

export function planPackets(session: SessionRow, bearer: BearerRow): PacketPlan {
  const { config, fec } = session;
  const ingestPort = config.packetIngest?.group?.port ?? session.ingestPort;
  const setup = packetSetupOf(config);
  if (!setup) throw new Error(`Session ${session.id} is not a packet session.`);
  const isProtected = fec.scheme !== 'none';
  const timing = packetTiming(config.maxDelayMs, isProtected);
  const firstPort = bearer.port + (session.portOffset ?? 0);
  const atIngest = (offsets: number[]): number[] => (ingestPort ? offsets.map((offset) => ingestPort + offset) : []);
  if (setup.forward) {
    return { ...setup, ...timing, firstPort, flows: [], ingestPorts: atIngest([0]), portCounts: { ingest: 2, air: 0 } };
  }
  const sourceSdp = openSourceSdp(session);
  const given = setup.template ?? (sourceSdp ? readTemplate(sourceSdp) : undefined);
  const source = given && layoutOf(given, setup.flows);
  const aired = given && config.transcode ? layoutOf(readTemplate(transcodedSdp(given))) : source;
  const { template, portCount: count = 0 } = aired ?? {};
  const flows = aired?.flows.map(({ offset, ...flow }) => ({ ...flow, port: firstPort + offset })) ?? [];
  const pushed = setup.input.kind === 'ports';
  const repair = {
    ...PACKET_BLOCK_FORMAT,
    address: bearer.address,
    port: firstPort + count,
    minBufferMs: timing.minBufferMs,
    redundancyPercent: fec.redundancyPercent,
    flows: flows.map(({ port }, index) => ({ id: index + 1, address: bearer.address, port })),
  };
  // A source may describe other flows at any time, so there is room for the most that it can have.
  const sourcePorts = setup.template || pushed ? count : 2 * MAX_MEDIA;
  return {
    ...setup,
    ...timing,
    template,
    firstPort,
    flows,
    source,
    ingestPorts: atIngest(source?.flows.map(({ offset }) => offset) ?? []),
    portCounts: { ingest: pushed ? (source?.portCount ?? 0) : 0, air: Math.max(1, sourcePorts + Number(isProtected)) },
    repair: isProtected && template ? repair : undefined,
  };
}

/** Empty where the BM-SC does not know the flows. */
export function packetSdp(service: ServiceRow, session: SessionRow, bearer: BearerRow, settings: Settings): string {
  const { forward, template, flows, repair } = planPackets(session, bearer);
  if (!template) return '';
  const rohc = (session.config.compressedFlows?.length ?? 0) > 0;
  const described = { ...describeBearer(service, session, bearer, settings), rohc };
  if (forward) return writeForwardedSdp(template, described);
  const media = template.media.map((_, index) => {
    const own = flows.filter(({ mediaIndex }) => mediaIndex === index);
    return { port: own[0].port - own[0].portOffset, offsets: own.map(({ portOffset }) => portOffset) };
  });
  return writeProxySdp({ ...described, template, media, repair, isStreaming: session.config.type === 'Streaming' });
}
