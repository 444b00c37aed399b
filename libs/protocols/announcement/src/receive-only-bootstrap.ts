// Makes the announcement file that leads from a receive-only URL to its announcement channel (TS 26.347 annex F).
import { tmgiToDecimal } from '@bmsc/sdp';
import { writeBundle } from './bundle/write-bundle';
import { textFragment } from './fragments/fragment';
import { CAPABILITY } from './fragments/usd';
import { writeUsd } from './fragments/usd-writer';
import type { ReceiveOnlyUrl } from './mbms-url';

const SDP_LOCATION = 'file:///rom-sa-bootstrap/session.sdp';
const USD_LOCATION = 'file:///rom-sa-bootstrap/usd.xml';

/** Where annex F puts the announcement channel. */
export const DEFAULT_SACH = { address: '224.0.0.120', port: 55555 };

/** A bundle for `addSA`, with the one service `rom-sa-bootstrap`. */
export function writeReceiveOnlyBootstrap(url: ReceiveOnlyUrl, channel = DEFAULT_SACH): Buffer {
  const { earfcn, subcarrierSpacingKhz, bandwidthMhz } = url;
  // Example 2 of 8.2.4 names an area that no USD can hold.
  const serviceAreas = url.serviceAreas.filter((area) => area < 2 ** 16);
  const usd = writeUsd({
    serviceId: 'rom-sa-bootstrap',
    names: [],
    languages: [],
    requiredCapabilities: [CAPABILITY.announcementProfile1b],
    receiveOnly: true,
    radio: subcarrierSpacingKhz && bandwidthMhz ? [{ earfcn, subcarrierSpacingKhz, bandwidthMhz }] : [],
    availability: earfcn === undefined ? [] : [{ serviceAreas, earfcns: [earfcn] }],
    deliveryMethods: [{ sdpUri: SDP_LOCATION, serviceAreas, broadcastPatterns: [], unicastPatterns: [] }],
    appServices: [],
  });
  const fragments = [
    textFragment('usd', USD_LOCATION, usd),
    textFragment('sdp', SDP_LOCATION, sachSdp(url.tmgi, channel)),
  ];
  const validity = { version: 1, validFromSeconds: 0, validUntilSeconds: null };
  return writeBundle(fragments.map((fragment) => ({ ...fragment, ...validity }))).body;
}

/** The template of F.2, with its port moved from `c=` to `m=`, and without its filter on a source that is a group. */
function sachSdp(tmgi: string | undefined, { address, port }: typeof DEFAULT_SACH): string {
  return [
    'v=0',
    'o=3gpp 2890844526 2890842807 IN IP4 224.0.0.120',
    's=rom-sa-bootstrap',
    't=0 0',
    ...(tmgi === undefined ? [] : [`a=mbms-mode:broadcast ${tmgiToDecimal(tmgi)} 1`]),
    'a=FEC-declaration:0 encoding-id=1',
    'a=flute-tsi:0',
    `m=application ${port} FLUTE/UDP 0`,
    address.includes(':') ? `c=IN IP6 ${address}` : `c=IN IP4 ${address}/1`,
    'a=FEC:0',
    '',
  ].join('\r\n');
}
