// `header-compression` (TS 29.116 table 5.2.2.1-1).
import { field, resource, type CompressedFlow } from '@bmsc/model';
import { z } from 'zod';

const { decimal, integer, list, text, wanted } = field;

const address = (form: z.ZodType, what: string): z.ZodOptional<z.ZodString> =>
  text(45)
    .trim()
    .refine((given) => form.safeParse(given).success, wanted(what))
    .optional();

const compressedFlow = resource({
  ipv4addr: address(z.ipv4(), 'an IPv4 address'),
  ipv6addr: address(z.ipv6(), 'an IPv6 address'),
  port: integer(0, 65_535)
    .optional()
    .describe("The flow's port at ingest, on air or in the template. Absent for every flow."),
  periodicity: decimal(0.01, 3600, 'seconds').default(1).describe('Between packets with full headers.'),
  profile: integer(0, 2).default(1).describe('RFC 5795: 1 is RTP, 2 is UDP, and 0 is uncompressed.'),
}).refine(({ ipv4addr, ipv6addr }) => !(ipv4addr && ipv6addr), 'must have either ipv4addr or ipv6addr, not both');
type CompressedFlowView = z.output<typeof compressedFlow>;

export const headerCompression = list(compressedFlow, 64);

export function readCompressedFlow({
  ipv4addr,
  ipv6addr,
  port,
  periodicity,
  profile,
}: CompressedFlowView): CompressedFlow {
  return {
    address: ipv4addr ?? ipv6addr,
    port,
    refreshSeconds: periodicity,
    profile: profile as CompressedFlow['profile'],
  };
}

export function writeCompressedFlow({ address, port, refreshSeconds, profile }: CompressedFlow): CompressedFlowView {
  return { [address?.includes(':') ? 'ipv6addr' : 'ipv4addr']: address, port, periodicity: refreshSeconds, profile };
}
