// Finds the IP packet in a captured frame. The numbers are libpcap's LINKTYPE_ values.

export const LINKTYPE_ETHERNET = 1;
export const ETHERNET_HEADER_BYTES = 14;
export const ETHERTYPE_IPV4 = 0x0800;
export const ETHERTYPE_IPV6 = 0x86dd;
const VLAN_ETHERTYPES = [0x8100, 0x88a8, 0x9100];

/** `etherTypeAt` is absent where the link carries only IP, or where IP's own version field is the surer sign. */
const LINKS = new Map<number, { headerBytes: number; etherTypeAt?: number }>([
  [0, { headerBytes: 4 }], // BSD loopback
  [LINKTYPE_ETHERNET, { headerBytes: ETHERNET_HEADER_BYTES, etherTypeAt: 12 }],
  [12, { headerBytes: 0 }], // raw IP, in old files
  [14, { headerBytes: 0 }], // raw IP, in old files of OpenBSD
  [101, { headerBytes: 0 }], // raw IP
  [108, { headerBytes: 4 }], // OpenBSD loopback
  [113, { headerBytes: 16, etherTypeAt: 14 }], // Linux cooked
  [228, { headerBytes: 0 }], // raw IPv4
  [229, { headerBytes: 0 }], // raw IPv6
  [276, { headerBytes: 20, etherTypeAt: 0 }], // Linux cooked, version 2
]);

export function isKnownLink(linkType: number): boolean {
  return LINKS.has(linkType);
}

export function ipPacketOf(linkType: number, frame: Buffer): Buffer | undefined {
  const link = LINKS.get(linkType);
  if (!link || frame.length < link.headerBytes) return undefined;
  let start = link.headerBytes;
  if (link.etherTypeAt === undefined) return frame.subarray(start);
  let etherType = frame.readUInt16BE(link.etherTypeAt);
  for (; VLAN_ETHERTYPES.includes(etherType) && start + 4 <= frame.length; start += 4) {
    etherType = frame.readUInt16BE(start + 2);
  }
  return etherType === ETHERTYPE_IPV4 || etherType === ETHERTYPE_IPV6 ? frame.subarray(start) : undefined;
}
