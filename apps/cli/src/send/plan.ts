// Turns the command line of `bmsc send` into a session, refusing what cannot be sent before anything is.
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { NetworkSettings, RateKbps } from '@bmsc/bearer';
import { checkFecChoice, type FecChoice, type FluteProfile, wireRateKbps } from '@bmsc/flute';
import { checkDestination, familyOf, findInterface, type Endpoint, ipOverheadBytes, sourceAddress } from '@bmsc/udp';
import { UsageError } from '../failure';

const DEFAULT_REDUNDANCY_PERCENT = 20;

export interface SendOptions extends NetworkSettings {
  to: Endpoint;
  tsi: number;
  rate: RateKbps;
  repeat: number;
  baseUrl: string;
  gzip?: boolean;
  profile: FluteProfile;
  fec?: 'none' | 'raptor' | 'raptorq';
  redundancy?: number;
  symbolSize?: number;
  subBlocks?: number;
  pcap?: string;
  json?: boolean;
}

export interface SendPlan {
  source: string;
  fec: FecChoice;
  wireRateKbps: RateKbps;
  files: { file: string; contentLocation: string }[];
}

export function planSend(files: string[], options: SendOptions): SendPlan {
  const { to, rate, profile, pcap } = options;
  try {
    if (options.gzip && profile === '5g-mag')
      throw new Error('The 5g-mag profile has no compression: leave out --gzip.');
    findInterface(familyOf(to.address), options.interface);
    if (pcap === undefined) checkDestination(to.address, options.interface);
    else checkNotAnInput(pcap, files);
    const overhead = ipOverheadBytes(to.address);
    const format = { fec: fecOf(options), profile, maxPacketSize: options.mtu - overhead, ipOverheadBytes: overhead };
    checkFecChoice(format.fec, profile, format.maxPacketSize);
    return {
      source: sourceAddress(to.address, options.interface),
      fec: format.fec,
      wireRateKbps: rate === 'max' ? rate : wireRateKbps({ ...format, payloadRateKbps: rate }),
      files: locate(files, options.baseUrl),
    };
  } catch (error) {
    throw new UsageError((error as Error).message, { cause: error });
  }
}

function fecOf({ fec, profile, redundancy, symbolSize, subBlocks }: SendOptions): FecChoice {
  const scheme = fec ?? (profile === '5g-mag' ? 'none' : 'raptor');
  const redundancyPercent = scheme === 'none' ? 0 : (redundancy ?? DEFAULT_REDUNDANCY_PERCENT);
  const protectSmallObjects = redundancy === undefined && symbolSize === undefined;
  return { scheme, redundancyPercent, protectSmallObjects, symbolSize, subBlocks };
}

function locate(files: string[], baseUrl: string): SendPlan['files'] {
  const taken = new Map<string, string>();
  return files.map((file) => {
    const contentLocation = baseUrl + encodeURIComponent(basename(file));
    const other = taken.get(contentLocation);
    if (other !== undefined) {
      throw new Error(`${other} and ${file} would both be ${contentLocation}: rename one, or send them separately.`);
    }
    taken.set(contentLocation, file);
    return { file, contentLocation };
  });
}

function checkNotAnInput(pcap: string, files: string[]): void {
  const capture = identityOf(pcap);
  const input = capture && files.find((file) => identityOf(file) === capture);
  if (input) throw new Error(`--pcap would overwrite ${input}, which is to be sent: name another file.`);
}

function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined; // Reading or writing it will say what is wrong.
  }
}
