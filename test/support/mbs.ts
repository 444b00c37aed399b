// 5G services in a lab, and their FDT instances read without our own FDT reader.
import { XMLParser } from 'fast-xml-parser';
import type { Json } from './json';
import type { Lab } from './lab';
import type { ServiceProperties } from './properties';

const NTP_EPOCH = 2_208_988_800;
const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '',
  removeNSPrefix: true,
  isArray: (name) => name === 'File',
});

export const mbsService = (lab: Lab, properties: ServiceProperties = {}, system = 'mbs-broadcast') =>
  lab.service({ ...properties, 'x-bmsc': { system } }) as Promise<Json>;

export const inMbs = async (lab: Lab, lossPercent = 0) => ({ serviceId: (await mbsService(lab)).id, lossPercent });

/** Times are Unix seconds. */
export const entriesOf = (fdt: string): Json[] =>
  parser.parse(fdt)['FDT-Instance'].File.map((file: Json) => ({
    ...file,
    toi: Number(file.TOI),
    name: file['Content-Location'].split('/').at(-1),
    expires: file.Expires && file.Expires - NTP_EPOCH,
    cacheExpires: file['Cache-Control'] && file['Cache-Control'].Expires - NTP_EPOCH,
  }));

export const namesIn = (fdt: string): string[] => entriesOf(fdt).map(({ name }) => name);
