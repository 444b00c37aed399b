// The settings of a client, their defaults and their limits.
import { randomInt, randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { cellIdOf, DEFAULT_SACH } from '@bmsc/announcement';
import { type ChannelSettings, checkChannel } from '@bmsc/loss-model';
import { isClassList } from './core/service-classes';
import { DEFAULT_HOST } from './http/hosts';

export const SYMBOL_CHOICES = ['auto', 'source', 'consecutive'] as const;
export const UNICAST_REACHES = ['none', 'loopback', 'any'] as const;

export interface ClientOptions {
  /** The announcement channel; 224.0.0.120:55555 by default. With `false`, services come from `addSA` alone. */
  sach?: { address: string; port: number } | false;
  /** The name or an address of the interface on which groups are joined; loopback by default. */
  interface?: string;
  /** A tunnel or GTP-U output that is sent here, with or without ROHC. Packet services then come from it alone. */
  tunnel?: { address: string; port: number };
  /** Where the HTTP interface listens: an address, `0.0.0.0` for all, or a name; 127.0.0.1 by default. */
  httpHost?: string;
  /** Of the HTTP interface. By default a free one. */
  httpPort?: number;
  /** The client makes its own folder in here, and removes it on closing. By default the system's temporary folder. */
  cacheDir?: string;
  /** For the files in the client's own folder, unfinished ones included; 1 GiB by default. */
  storageLimitBytes?: number;
  /** How long a file stays in the client's own folder; a day by default. */
  availabilitySeconds?: number;
  /** How long the segments of a live service are kept; 60 by default. */
  timeShiftSeconds?: number;
  /** The classes of the DASH and HLS services that a player's request starts, or `['*']`. By default none. */
  playOnRequest?: string[];
  /** The longest `registrationValidityDuration` that is granted; a week by default. */
  maxRegistrationValiditySeconds?: number;
  /** This receiver drops this share of all packets. */
  lossPercent?: number;
  /** Decides which ones. When it is given, it also decides back-off times, servers and sampling. */
  seed?: number;
  /** The whole channel model. Its `loss` and `seed` win over the two above. */
  channel?: ChannelSettings;
  /** The servers that may be asked for repair and sent reports: `loopback` by default, or `any` with an `interface`. */
  unicast?: (typeof UNICAST_REACHES)[number];
  /** What repair asks for: the fewest source symbols (TR 26.946 6.1.3.1), or one run of new symbols (6.1.3.2). */
  repairSymbols?: (typeof SYMBOL_CHOICES)[number];
  /** A file's transmission counts as ended after this long without a packet of it; 10 by default. */
  silenceSeconds?: number;
  /** Names this receiver in its reports. By default a random one. */
  clientId?: string;
  /** The ECGI of the receiver's cell, in hex digits. Without one, it passes no filter by location. */
  cell?: string;
  /** The groups that its user belongs to, for filters by group. */
  groups?: string[];
  /** The MBMS service areas that the receiver is in. By default it is in all. */
  serviceAreas?: number[];
}

export type Settings = Required<Omit<ClientOptions, 'interface' | 'lossPercent' | 'tunnel' | 'cell'>> &
  Pick<ClientOptions, 'interface' | 'tunnel'> & {
    /** As a filter names it. */
    cell?: string;
  };

/** The longest delay that a timer can have. */
export const MAX_TIMER_SECONDS = 2_147_483;

export function settingsOf(options: ClientOptions): Settings {
  const loss = options.channel?.loss ?? within('lossPercent', options.lossPercent ?? 0, 100);
  const seed = options.channel?.seed ?? options.seed;
  const channel = { ...options.channel, loss, seed };
  checkChannel(channel);
  return {
    sach: options.sach ?? DEFAULT_SACH,
    interface: options.interface,
    tunnel: options.tunnel,
    cell: options.cell === undefined ? undefined : cellOf(options.cell),
    groups: groupList(options.groups ?? []),
    serviceAreas: areaList(options.serviceAreas ?? []),
    httpHost: options.httpHost || DEFAULT_HOST,
    cacheDir: options.cacheDir ?? tmpdir(),
    httpPort: within('httpPort', options.httpPort ?? 0, 65_535),
    storageLimitBytes: within('storageLimitBytes', options.storageLimitBytes ?? 2 ** 30, Infinity),
    availabilitySeconds: within('availabilitySeconds', options.availabilitySeconds ?? 86_400, 2 ** 32),
    timeShiftSeconds: within('timeShiftSeconds', options.timeShiftSeconds ?? 60, 86_400),
    playOnRequest: classList(options.playOnRequest ?? []),
    maxRegistrationValiditySeconds: within(
      'maxRegistrationValiditySeconds',
      options.maxRegistrationValiditySeconds ?? 604_800,
      MAX_TIMER_SECONDS,
    ),
    channel,
    // Clients that share a default must not all ask at the same moment.
    seed: seed ?? randomInt(2 ** 32),
    unicast: among('unicast', options.unicast ?? (options.interface ? 'any' : 'loopback'), UNICAST_REACHES),
    repairSymbols: among('repairSymbols', options.repairSymbols ?? 'auto', SYMBOL_CHOICES),
    silenceSeconds: within('silenceSeconds', options.silenceSeconds ?? 10, MAX_TIMER_SECONDS),
    clientId: options.clientId || `bmsc-${randomUUID().slice(0, 13)}`,
  };
}

function cellOf(ecgi: string): string {
  const cell = cellIdOf(String(ecgi));
  if (cell) return cell;
  throw new RangeError(`cell must be an ECGI of up to 16 hex digits, such as 00F1100000101, not ${ecgi}.`);
}

function groupList(list: string[]): string[] {
  if (Array.isArray(list) && list.every((group) => typeof group === 'string')) return list.map((group) => group.trim());
  throw new RangeError(`groups must be a list of names, such as ['staff'], not ${String(list)}.`);
}

function areaList(list: number[]): number[] {
  if (Array.isArray(list) && list.every((sai) => Number.isInteger(sai) && sai >= 0 && sai < 2 ** 16)) return [...list];
  throw new RangeError(`serviceAreas must be a list of numbers from 0 to 65535, such as [1], not ${String(list)}.`);
}

function classList(list: string[]): string[] {
  if (isClassList(list)) return [...list];
  throw new RangeError(`playOnRequest must be a list of service classes, such as ['*'], not ${String(list)}.`);
}

function among<Word extends string>(name: string, value: Word, words: readonly Word[]): Word {
  if (words.includes(value)) return value;
  throw new RangeError(`${name} must be one of ${words.join(', ')}, not ${String(value)}.`);
}

export function within(name: string, value: number, max: number): number {
  if (typeof value === 'number' && value >= 0 && value <= max) return value;
  throw new RangeError(`${name} must be a number from 0 to ${max}, not ${String(value)}.`);
}
