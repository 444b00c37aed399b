// Reads the JSON form of a 5G announcement. It becomes a tree of elements, whose values are then read as XML's are.
import { AnnouncementError } from '@bmsc/sdp';
import {
  BOOLEAN,
  child,
  children,
  each,
  INTEGER,
  optional,
  quote,
  required,
  TEXT,
  TIME,
  wellFormed,
  type XmlElement,
} from '@bmsc/xml';
import type { Procedures } from '../fragments/procedures';
import { readPeriod, readSession, type ReceivedSchedule } from '../fragments/schedule';
import type { AppService, UserService } from '../fragments/usd';
import { END_TIME } from '../fragments/xml-values';
import { reasonOf } from '../reason';
import { readBinding } from './availability-reader';

const MAX_DEPTH = 32;

/** Each item of a list becomes an element of the list's name. */
function toElements(name: string, value: unknown, depth = 0): XmlElement[] {
  if (depth > MAX_DEPTH) throw new AnnouncementError(`the JSON nests deeper than ${MAX_DEPTH} levels`);
  return (Array.isArray(value) ? (value as unknown[]) : [value]).flatMap((item) => {
    if (item === null) return [];
    const members = Array.isArray(item)
      ? [[name, item] as const]
      : typeof item === 'object'
        ? Object.entries(item)
        : [];
    const text = typeof item === 'object' ? '' : wellFormed(`${item as string | number | boolean}`);
    const nested = members.flatMap(([key, member]) => toElements(key, member, depth + 1));
    return { name, namespace: '', attributes: new Map(), children: nested, text };
  });
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new AnnouncementError(`it is not valid JSON: ${(error as Error).message.replace(/\s+/g, ' ')}`);
  }
}

/** Takes a list of descriptions or one alone. Those of one service id are joined; one that cannot be read is a fault. */
export function readJsonUsd(text: string): { services: UserService[]; faults: string[] } {
  const byId = new Map<string, XmlElement[]>();
  const faults: string[] = [];
  for (const [index, description] of toElements('UserServiceDescription', parse(text)).entries()) {
    const serviceId = optional(description, 'serviceId', TEXT);
    if (serviceId === undefined) faults.push(`description ${index + 1} is skipped: it has no serviceId`);
    else if (!byId.get(serviceId)?.push(description)) byId.set(serviceId, [description]);
  }
  if (byId.size === 0) throw new AnnouncementError('the JSON holds no UserServiceDescription with a serviceId');
  const services = [...byId].flatMap(([serviceId, descriptions]) => {
    try {
      return [readService(serviceId, descriptions)];
    } catch (error) {
      faults.push(`the service ${quote(serviceId)} is skipped: ${reasonOf(error)}`);
      return [];
    }
  });
  return { services, faults };
}

const distinct = <Item>(items: Item[]): Item[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];
const patternsOf = (parent: XmlElement, name: string): string[] =>
  children(parent, name).map((entry) => required(entry, 'basePattern', TEXT));

function readService(serviceId: string, descriptions: XmlElement[]): UserService {
  const all = (name: string): XmlElement[] => descriptions.flatMap((description) => children(description, name));
  const [first] = descriptions;
  const languages = each(first, 'serviceLanguage', TEXT);
  const schedules = descriptions.flatMap((description) => {
    const sdpUri = optional(child(description, 'distributionSessionDescription'), 'sessionDescriptionLocator', TEXT);
    return children(description, 'scheduleDescription').map((schedule) => readSchedule(schedule, sdpUri));
  });
  const joined = <Key extends 'sessions' | 'overrides' | 'files'>(key: Key): ReceivedSchedule[Key][number][] =>
    distinct(schedules.flatMap((schedule): ReceivedSchedule[Key][number][] => schedule[key]));
  return {
    serviceId,
    serviceClass: optional(all('scheduleDescription').at(0), 'serviceClass', TEXT),
    names: each(first, 'name', TEXT).map((name) => ({ name })),
    languages,
    requiredCapabilities: [],
    receiveOnly: false,
    radio: [],
    availability: [],
    deliveryMethods: distinct(
      all('distributionSessionDescription').map((method) => ({
        sdpUri: required(method, 'sessionDescriptionLocator', TEXT),
        procedures: readRepair(child(method, 'objectRepairParameters')),
        dataNetworkName: optional(method, 'dataNetworkName', TEXT),
        serviceAreas: [],
        broadcastPatterns: patternsOf(method, 'mbsAppService'),
        unicastPatterns: children(method, 'unicastAppServices').flatMap((one) => patternsOf(one, 'unicastAppService')),
      })),
    ),
    appServices: distinct(all('appServiceDescription').map(readAppService)),
    schedule:
      schedules.length > 0
        ? { serviceId, sessions: joined('sessions'), overrides: joined('overrides'), files: joined('files') }
        : undefined,
    mbs: { forms: ['JSON'], availability: distinct(all('availabilityInfo').map(readBinding)) },
  };
}

function readRepair(parameters: XmlElement | undefined): Procedures | undefined {
  const repair = child(parameters, 'postObjectRepair');
  const serviceUris = each(repair, 'serviceLocators', TEXT);
  const [offsetSeconds, randomPeriodSeconds] = ['offsetTime', 'randomTimePeriod'].map(
    (name) => optional(repair, name, INTEGER) ?? 0,
  );
  return (
    parameters && {
      fileRepair:
        serviceUris.length > 0 ? { serviceUris, offsetSeconds, randomPeriodSeconds, byteRanges: true } : undefined,
      broadcastRepairSdpUri: optional(child(parameters, 'mbsObjectRepair'), 'sessionDescriptionURI', TEXT),
    }
  );
}

function readAppService(app: XmlElement): AppService {
  return {
    uri: required(app, 'mediaEntryPointLocator', TEXT),
    mimeType: optional(app, 'mimeType', TEXT) ?? '',
    identicalContent: children(app, 'identicalContents').map((group) => patternsOf(group, 'unicastAppService')),
    alternativeContent: children(app, 'alternativeContents').map((group) => patternsOf(group, 'alternativeContents')),
  };
}

function readSchedule(schedule: XmlElement, sdpUri: string | undefined): ReceivedSchedule {
  return {
    sessions: children(schedule, 'sessionSchedule').map((session) => ({ ...readSession(session), sdpUri })),
    overrides: children(schedule, 'sessionScheduleOverride').map((override) => ({
      index: required(override, 'index', INTEGER),
      cancelled: optional(override, 'cancelled', BOOLEAN) ?? false,
      period: child(override, 'start') && readPeriod(override),
    })),
    files: children(schedule, 'objectSchedule').map((object) => ({
      uri: required(object, 'objectLocator', TEXT),
      cancelled: false,
      etag: optional(object, 'objectEtag', TEXT),
      deliveries: children(object, 'deliveryInfo').map((delivery) => ({
        startSeconds: optional(delivery, 'start', TIME) ?? 0,
        stopSeconds: optional(delivery, 'stop', END_TIME) ?? null,
      })),
    })),
  };
}
