// Works out a session's FEC, and the rate of its bearer from that of its payload (TS 26.348 table 5.4-1).
import { isDeepStrictEqual } from 'node:util';
import { wireFormat } from '@bmsc/descriptions';
import { typicalTransmissionBytes, wireRateKbps, type FecChoice, type WireFormat } from '@bmsc/flute';
import {
  asksForFec,
  DEFAULT_QOS,
  DSCP_OF_QCI,
  packetSetupOf,
  packetTiming,
  packetWireKbps,
  refuse,
  type SessionConfig,
} from '@bmsc/model';
import type { Settings } from '@bmsc/runtime';
import type { BearerRow, SessionRow } from '@bmsc/store';
import { ipOverheadBytes } from '@bmsc/udp';

/** A GBR far above the payload rate does not buy more repair than this. */
const MAX_BUDGETED_REDUNDANCY_PERCENT = 100;

/** What a presentation is taken to send each second beside one segment: a new playlist, and one that comes round again. */
const MANIFESTS = { perSecond: 2, bytes: 1000 };

export type Rates = Pick<BearerRow, 'payloadKbps' | 'wireKbps' | 'bookedKbps' | 'dscp'>;

export function chooseFec(config: SessionConfig, settings: Settings): FecChoice {
  const wanted = packetSetupOf(config) ? asksForFec(config) : config.profile !== '5g-mag';
  const scheme = config.fec.scheme ?? (wanted ? 'raptor' : 'none');
  const blockSymbols = config.noCodeBlockSymbols;
  if (scheme === 'none') return { scheme, redundancyPercent: 0, ...(blockSymbols && { blockSymbols }) };
  const { redundancyPercent } = config.fec;
  return {
    scheme,
    redundancyPercent: redundancyPercent ?? settings.defaultRedundancy,
    protectSmallObjects: redundancyPercent === undefined,
  };
}

/** The highest payload rate, up to `mostKbps`, that takes no more than `limitKbps` on the wire. */
function payloadWithin(limitKbps: number, mostKbps: number, wireKbpsOf: (payloadKbps: number) => number): number {
  if (wireKbpsOf(1) > limitKbps) {
    throw refuse('maxWireRate', `must be at least ${wireKbpsOf(1)} kbit/s, which the headers and FEC take`);
  }
  let [fits, above] = [1, mostKbps + 1];
  while (above - fits > 1) {
    const middle = Math.floor((fits + above) / 2);
    if (wireKbpsOf(middle) <= limitKbps) fits = middle;
    else above = middle;
  }
  return fits;
}

/** Each object has FDTs and a least number of repair symbols, which at a low rate outweigh a segment itself. */
function presentationWireKbps(payloadKbps: number, format: WireFormat): number {
  const segmentsKbps = wireRateKbps({ ...format, payloadRateKbps: payloadKbps, objectBytes: payloadKbps * 125 });
  return Math.ceil(segmentsKbps + (MANIFESTS.perSecond * typicalTransmissionBytes(format, MANIFESTS.bytes)) / 125);
}

export function planRates(config: SessionConfig, address: string, settings: Settings): Rates & { fec: FecChoice } {
  const { qos } = config;
  const gbr = qos?.gbrKbps && Math.ceil(qos.gbrKbps);
  const fec = chooseFec(config, settings);
  const packets = packetSetupOf(config);
  const { periodMs } = packetTiming(config.maxDelayMs, fec.scheme !== 'none');
  const wireKbpsOf = (payloadKbps: number): number =>
    Math.ceil(
      packets
        ? packetWireKbps(packets, payloadKbps, ipOverheadBytes(address), periodMs ? { ...fec, periodMs } : undefined)
        : wireRateKbps({ payloadRateKbps: payloadKbps, ...wireFormat(address, fec, config, settings) }),
    );
  const wanted = Math.ceil(config.payloadKbps ?? 0);
  const limit = config.maxWireKbps;
  // The operator's default rate gives way to a GBR that it does not fit.
  const usualKbps = (): number =>
    gbr && wireKbpsOf(1) <= gbr ? payloadWithin(gbr, settings.defaultRateKbps, wireKbpsOf) : settings.defaultRateKbps;
  const payloadKbps = limit ? payloadWithin(limit, wanted || limit, wireKbpsOf) : wanted || usualKbps();
  const wireKbps = (): number => wireKbpsOf(payloadKbps);
  // What the GBR leaves beside the payload is the budget for FEC (table 5.4-6).
  if (gbr !== undefined && !limit && fec.scheme !== 'none' && config.fec.redundancyPercent === undefined) {
    const ceiling = Math.max(0, Math.floor((gbr / payloadKbps - 1) * 100));
    fec.redundancyPercent = Math.min(ceiling, MAX_BUDGETED_REDUNDANCY_PERCENT);
    while (fec.redundancyPercent > 0 && wireKbps() > gbr) fec.redundancyPercent--;
  }
  if (gbr !== undefined && wireKbps() > gbr) {
    const reason = `${gbr} kbit/s is below the ${wireKbps()} kbit/s that ${payloadKbps} kbit/s of payload take on the wire`;
    throw refuse('qos.gbr', reason);
  }
  const dscp = config.dscp ?? (qos && DSCP_OF_QCI[qos.qci ?? DEFAULT_QOS.qci]) ?? null;
  const wantedKbps =
    config.type === 'Application' ? presentationWireKbps(payloadKbps, wireFormat(address, fec, config, settings)) : 0;
  const grantedKbps = Math.max(wireKbps(), Math.floor(Math.min(wantedKbps, gbr ?? Infinity, limit || Infinity)));
  return { fec, payloadKbps, wireKbps: grantedKbps, bookedKbps: gbr ?? grantedKbps, dscp };
}

/** A presentation keeps what it has booked through an update that asks for the same rates, so a full area cannot refuse that. */
export function replanRates(
  session: SessionRow,
  bearer: BearerRow,
  config: SessionConfig,
  address: string,
  settings: Settings,
): Rates & { fec: FecChoice } {
  const plan = planRates(config, address, settings);
  const asked = ({ type, maxWireKbps, qos }: SessionConfig): unknown[] => [type, maxWireKbps, qos?.gbrKbps];
  const isSame = isDeepStrictEqual(
    [asked(config), address, plan.payloadKbps, plan.fec],
    [asked(session.config), bearer.address, bearer.payloadKbps, session.fec],
  );
  return isSame && config.type === 'Application'
    ? { ...plan, wireKbps: bearer.wireKbps, bookedKbps: bearer.bookedKbps }
    : plan;
}
