// What the client makes of a packet session's SDP: the flows to receive, and the SDP that it gives a player (TS 26.347 7.5).
import { MP2T_PAYLOAD_TYPE } from '@bmsc/rtp';
import { plainProtocol, readRepairFlows, readSdp, readTemplate, type RepairFlow } from '@bmsc/sdp';
import type { ListenOptions } from '@bmsc/udp';

export const LOCAL_ADDRESS = '127.0.0.1';

export interface PacketLayout {
  /** `local` counts the local ports: each medium has an even one, and the next for its RTCP. */
  flows: (ListenOptions & { local: number; isBareTs: boolean })[];
  repairs: (RepairFlow & ListenOptions)[];
}

const isRepair = ({ protocol }: { protocol: string }): boolean => /^UDP\/MBMS-REPAIR$/i.test(protocol);
const isBareTs = (protocol: string, formats: string): boolean =>
  /^udp (33|mp2t|mpeg2?-?ts)$/i.test(`${plainProtocol(protocol)} ${formats}`);
const OF_THE_BEARER = /^([ct]=|a=(source-filter|mbms-[\w-]+|FEC[\w-]*|rtcp|control):)/i;

/** Throws an error that names what cannot be used. */
export function readLayout(sdp: string): PacketLayout {
  const sections = readSdp(sdp).flows;
  const flows = sections
    .filter((section) => !isRepair(section))
    .flatMap(({ address, port, source, sourceFilter, protocol, formats, attributes }, index) => {
      const stated = attributes.map((line) => /^rtcp:\s*(\d{1,5})/i.exec(line)?.[1]).find(Boolean);
      const ports = new Set(protocol.includes('RTP/') ? [port, Number(stated ?? port + 1)] : [port]);
      const shared = { address, source, sourceFilter, isBareTs: isBareTs(protocol, formats.join(' ')) };
      return port === 0 ? [] : [...ports].map((port, odd) => ({ ...shared, port, local: 2 * index + odd }));
    });
  const sources = sections.filter(isRepair).map(({ source, sourceFilter }) => ({ source, sourceFilter }));
  return { flows, repairs: readRepairFlows(sections).map((repair, index) => ({ ...repair, ...sources[index] })) };
}

/** Without FEC and the bearer, which end at the client. */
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
