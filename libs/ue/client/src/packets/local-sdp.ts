// What the client makes of a packet session's SDP: the flows to receive, and the SDP that it gives a player (TS 26.347 7.5).
import { MP2T_PAYLOAD_TYPE } from '@bmsc/rtp';
import {
  type Flow,
  plainProtocol,
  readRepairFlows,
  readSdp,
  readTemplate,
  type RepairFlow,
  type SessionDescription,
} from '@bmsc/sdp';
import { canonicalAddress, type Endpoint, type ListenOptions } from '@bmsc/udp';

export const LOCAL_ADDRESS = '127.0.0.1';

export interface PacketLayout {
  /** `local` counts the local ports: each medium has an even one, and the next for its RTCP. */
  flows: (ListenOptions & { local: number; isBareTs: boolean; isProtected: boolean; framing?: Flow['framing'] })[];
  repairs: (RepairFlow & ListenOptions)[];
  rohc: boolean;
}

const isRepair = ({ protocol }: { protocol: string }): boolean => /^UDP\/MBMS-REPAIR$/i.test(protocol);
const isBareTs = (protocol: string, formats: string): boolean =>
  /^udp (33|mp2t|mpeg2?-?ts)$/i.test(`${plainProtocol(protocol)} ${formats}`);
const OF_THE_BEARER = /^([ct]=|a=(source-filter|3gpp-rohc|mbms-[\w-]+|FEC[\w-]*|rtcp|control):)/i;

export const isSame = (a: Endpoint, b: Endpoint): boolean =>
  a.port === b.port && canonicalAddress(a.address) === canonicalAddress(b.address);

/** Repair flows stand in the bundle's FEC description, or in the SDP itself. Throws an error that names what cannot be used. */
export function readLayout(sdp: string, fecSdp?: SessionDescription): PacketLayout {
  const sections = readSdp(sdp).flows;
  const flows = sections
    .filter((section) => !isRepair(section))
    .flatMap(({ address, port, source, sourceFilter, protocol, formats, attributes, framing }, index) => {
      const stated = attributes.map((line) => /^rtcp:\s*(\d{1,5})/i.exec(line)?.[1]).find(Boolean);
      const ports = new Set(protocol.includes('RTP/') ? [port, Number(stated ?? port + 1)] : [port]);
      const isProtected = plainProtocol(protocol) !== protocol;
      const shared = { address, source, sourceFilter, isProtected, isBareTs: isBareTs(protocol, formats.join(' ')) };
      // The attributes describe the medium's own UDP flow, and not that of its RTCP.
      return port === 0
        ? []
        : [...ports].map((port, odd) => ({
            ...shared,
            port,
            local: 2 * index + odd,
            framing: odd ? undefined : framing,
          }));
    });
  const own = repairsIn(sections);
  const waiting = flows.filter(({ isProtected }) => isProtected);
  const repairs =
    own.length === 0 && fecSdp && waiting.length > 0 ? chooseRepairs(repairsIn(fecSdp.flows), waiting) : own;
  return { flows, repairs, rohc: sections.some(({ rohc }) => rohc) };
}

function repairsIn(sections: Flow[]): PacketLayout['repairs'] {
  const sources = sections.filter(isRepair).map(({ source, sourceFilter }) => ({ source, sourceFilter }));
  return readRepairFlows(sections).map((repair, index) => ({ ...repair, ...sources[index] }));
}

/** The description covers other sessions too, and those at other times may use the same ports. The closest fit counts. */
function chooseRepairs(offered: PacketLayout['repairs'], flows: Endpoint[]): PacketLayout['repairs'] {
  const fits = offered
    .map((repair) => ({ repair, covered: flows.filter((flow) => repair.flows.some((one) => isSame(one, flow))) }))
    .filter(({ covered }) => covered.length > 0)
    .sort(
      (a, b) =>
        b.covered.length - a.covered.length ||
        a.repair.flows.length - b.repair.flows.length ||
        b.repair.minBufferMs - a.repair.minBufferMs,
    );
  const taken = new Set<Endpoint>();
  return fits.flatMap(({ repair, covered }) => {
    if (covered.some((flow) => taken.has(flow))) return [];
    for (const flow of covered) taken.add(flow);
    return repair;
  });
}

/** Without FEC, framing and the bearer, which end at the client. */
export function writeLocalSdp(sdp: string, ports: number[]): string {
  const { session, media } = readTemplate(sdp);
  const kept = (lines: string[], type: RegExp): string[] =>
    lines.filter((line) => type.test(line) && !OF_THE_BEARER.test(line));
  const sections = media
    .filter((line) => !isRepair(line))
    .flatMap((line, index) => [
      `m=${line.media} ${ports[2 * index] ?? 0} ${localFormat(line)}`,
      ...kept(line.lines, /^/),
    ]);
  const opening = [...kept(session, /^[vosiuep]=/), `c=IN IP4 ${LOCAL_ADDRESS}`, ...kept(session, /^b=/), 't=0 0'];
  return [...opening, ...kept(session, /^a=/), ...sections, ''].join('\r\n');
}

function localFormat({ protocol, formats }: { protocol: string; formats: string }): string {
  return isBareTs(protocol, formats) ? `RTP/AVP ${MP2T_PAYLOAD_TYPE}` : `${plainProtocol(protocol)} ${formats || '*'}`;
}
