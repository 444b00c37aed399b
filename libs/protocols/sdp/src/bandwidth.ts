// The bandwidth lines that each medium of a streaming session must have (TS 26.346 8.3.1.7).

/** IPv4, UDP and RTP headers, and one byte. */
const SMALLEST_PACKET_BITS = 8 * 41;
/** The senders' share of RTCP, which is a quarter of 5 % (RFC 3556 2). */
const SENDER_REPORT_SHARE = 0.0125;

/**
 * `stated` are the source's own lines for the medium. What it does not state is given as the most that the session's
 * rate lets through.
 */
export function withBandwidths(stated: string[], sessionKbps: number, hasRtcp: boolean): string[] {
  const valueOf = (start: string): number | undefined => {
    const digits = stated.map((line) => new RegExp(`^${start}:\\s*(\\d{1,12})`, 'i').exec(line)?.[1]).find(Boolean);
    return digits === undefined ? undefined : Number(digits);
  };
  const kbps = valueOf('b=AS') || Math.ceil(sessionKbps);
  const hasPacketRate = stated.some((line) => /^a=maxprate:/i.test(line));
  return [
    `b=AS:${kbps}`,
    `b=TIAS:${valueOf('b=TIAS') ?? 1000 * kbps}`,
    'b=RR:0',
    `b=RS:${hasRtcp ? (valueOf('b=RS') ?? Math.ceil(1000 * kbps * SENDER_REPORT_SHARE)) : 0}`,
    ...stated.filter((line) => !/^b=(AS|TIAS|RR|RS):/i.test(line)),
    ...(hasPacketRate ? [] : [`a=maxprate:${Math.ceil((1000 * kbps) / SMALLEST_PACKET_BITS)}`]),
  ];
}
