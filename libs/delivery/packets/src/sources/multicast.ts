// A multicast source, described by an SDP at a URL or named in the session. Only senders among the provider's hosts are heard.
import { admitsSender, isWithin } from '@bmsc/http-client';
import { impliedFlows, readSdp, readTemplate, withoutCaption } from '@bmsc/sdp';
import { type Endpoint, isMulticast, listen, type Listener } from '@bmsc/udp';
import { fetchSdp, type UrlSettings } from './http';
import { holdListeners } from './sockets';
import type { Access, FetchContext, Source, SourceContext } from './source';
import { isFrom, type UdpSettings } from './udp';

export interface MulticastSettings extends UrlSettings {
  /** The addresses and CIDR blocks that the BM-SC itself sends to. */
  ownGroups: string[];
}

function checkForeign(group: string, ownGroups: string[]): void {
  if (isWithin(ownGroups, group)) throw new Error(`the group ${group} is one of the BM-SC's own`);
}

export const runGroup: Source<UdpSettings & Pick<MulticastSettings, 'ownGroups'>> = async (settings, context) => {
  const { address, ports, sender, ownGroups } = settings;
  checkForeign(address, ownGroups);
  const join = (port: number, flow: number): Promise<Listener> => {
    const receive = receiver(flow, context);
    return listen({ address, port, source: sender?.address, interface: context.interface }, (payload, from) => {
      if (isFrom(sender, from)) receive(payload, from);
    });
  };
  await holdListeners(ports, join, context);
};

function flowsIn(sdp: string, ownGroups: string[]): (Endpoint & { source?: string })[] {
  const media = readSdp(sdp).flows;
  return impliedFlows(readTemplate(sdp)).map(({ mediaIndex, portOffset }) => {
    const { address, port, source } = media[mediaIndex];
    if (!isMulticast(address)) throw new Error(`the SDP names ${address}, which is not a multicast group`);
    checkForeign(address, ownGroups);
    if (port === 0 || port + portOffset > 0xffff) throw new Error(`the SDP names port ${port}, which cannot be used`);
    return { address, port: port + portOffset, source };
  });
}

/** The source's SDP, once it is known to be of use. Nothing is joined. */
export async function describeMulticast(settings: MulticastSettings, context: FetchContext): Promise<string> {
  const sdp = withoutCaption(await fetchSdp(settings, context));
  flowsIn(sdp, settings.ownGroups);
  return sdp;
}

export const runMulticast: Source<MulticastSettings> = async (settings, context) => {
  const sdp = await describeMulticast(settings, context);
  const flows = flowsIn(sdp, settings.ownGroups).map((flow) => ({ ...flow, interface: context.interface }));
  await context.describe(sdp);
  await holdListeners(flows, (options, flow) => listen(options, receiver(flow, context)), context);
};

/** The policy is asked again only when the sender or the policy changes. */
function receiver(flow: number, context: SourceContext): (payload: Buffer, sender: Endpoint) => void {
  let last: { address: string; access: Access; admitted: boolean } | undefined;
  return (payload, { address }) => {
    const access = context.access();
    if (last?.address !== address || last.access !== access) {
      last = { address, access, admitted: admitsSender(access.policy, address.split('%')[0]) };
      if (!last.admitted) context.refusedPeer(`${address} is not among the provider's hosts`);
    }
    if (last.admitted) context.deliver(flow, payload);
  };
}
