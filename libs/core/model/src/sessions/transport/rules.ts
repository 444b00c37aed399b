// The rules of a Transport-Mode session that span several fields.
import { AnnouncementError } from '@bmsc/announcement';
import { readSdp, readTemplate, withoutCaption, type SdpTemplate } from '@bmsc/sdp';
import { essenceOf } from '@bmsc/xml';
import ipaddr from 'ipaddr.js';
import { quote } from '../../problem';
import { refuse } from '../../types/refusal';
import type { BearerChoice, ConfigOf } from '../../types/session';
import type { PacketInput, PacketSetup } from '../packets/setup';
import type { TypeRules } from '../type-rules';

type Config = ConfigOf<'Transport-Mode'>;

/** Datagrams of seven TS packets, without RTP. */
const TRANSPORT_STREAM = readTemplate('v=0\nm=video 0 udp 33');

function described<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof AnnouncementError ? refuse('transport.sdp', error.message) : error;
  }
}

function inputOf({ sourceType = '', sourceUrl: url }: Config): PacketInput {
  const mediaType = essenceOf(sourceType) || sourceType.trim().toLowerCase();
  if (!['', 'embedded', 'application/sdp', 'video/mp2t'].includes(mediaType)) {
    const known = '"embedded", "application/sdp" or "video/mp2t"';
    throw refuse('transport.sourceType', `must be ${known}, not ${quote(sourceType)}`);
  }
  if (!url) return { kind: 'ports' };
  if (mediaType === 'embedded') throw refuse('transport.sourceUrl', 'must be empty when the type is "embedded"');
  if (/^rtsps?:/i.test(url)) return { kind: 'rtsp', url };
  const isSdp = mediaType ? mediaType === 'application/sdp' : /\.sdp$/i.test(new URL(url).pathname);
  return { kind: isSdp ? 'multicast' : 'transport-stream', url };
}

function packets(config: Config): PacketSetup {
  const { sourceUrl, sdp, flows } = config;
  const input = inputOf(config);
  if (sourceUrl && (sdp || flows.length > 0)) {
    throw refuse('transport.sdp', 'must be empty with an access URL, which describes the flows');
  }
  const given = sdp ? described(() => readTemplate(sdp)) : undefined;
  return {
    input,
    inputField: sourceUrl ? 'transport.sourceUrl' : 'packetIngest',
    // What is fetched is payload, so the BM-SC makes the IP packets in either mode.
    forward: !sourceUrl && config.mode === 'forward-only',
    template: input.kind === 'transport-stream' ? TRANSPORT_STREAM : given,
    flows: flows.length > 0 ? flows : undefined,
  };
}

function checkFlows({ media }: SdpTemplate, flows: Config['flows']): void {
  const keys = flows.map(({ mediaIndex, portOffset }) => `${mediaIndex} ${portOffset}`);
  for (const [index, { mediaIndex }] of flows.entries()) {
    if (mediaIndex >= media.length) {
      throw refuse(['transport.flows', index], `its media index must be below ${media.length}, the number of m= lines`);
    }
    if (keys.indexOf(keys[index]) < index) throw refuse(['transport.flows', index], 'repeats an earlier flow');
  }
  const bare = media.findIndex((_, index) => !keys.includes(`${index} 0`));
  if (bare >= 0) {
    throw refuse('transport.flows', `has no entry with media index ${bare} and port offset 0; each m= line needs one`);
  }
}

/** A ready-made SDP names the group to which the provider addresses its packets, and so the bearer's. */
function bearerOfSdp({ sdp = '', bearer }: Config, before: Config | undefined): BearerChoice {
  const { flows } = described(() => readSdp(withoutCaption(sdp)));
  const groups = new Set(flows.map(({ address }) => (ipaddr.isValid(address) ? ipaddr.parse(address).toString() : '')));
  const [group] = groups;
  if (groups.size > 1 || !group || ipaddr.parse(group).range() !== 'multicast') {
    const found = [...new Set(flows.map(({ address }) => address))].join(' and ');
    throw refuse('transport.sdp', `must name one multicast group in its c= lines for Forward-only, not ${found}`);
  }
  const followsSdp = before && before.sdp !== sdp;
  if (![undefined, group, followsSdp && before.bearer.address].includes(bearer.address)) {
    throw refuse('bearer.address', `must be ${group}, the group in the session description`);
  }
  return { ...bearer, address: group, port: flows[0].port || bearer.port };
}

export const TRANSPORT_RULES: TypeRules<'Transport-Mode'> = {
  packets,

  normalize({ config }, current) {
    const { forward, template, flows } = packets(config);
    if (forward && flows) throw refuse('transport.flows', 'is for Proxy, and the delivery mode is "Forward-only"');
    if (template && flows) checkFlows(template, flows);
    return { config: forward && template ? { ...config, bearer: bearerOfSdp(config, current?.config) } : config };
  },
};
