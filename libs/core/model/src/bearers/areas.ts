// The operator's areas, and how a session's places map onto them (TS 26.348 5.4.7).
import { z } from 'zod';
import { integer, list, text, wanted } from '../input/fields';
import { readOnly, resource } from '../input/resource';
import { trackingAreas } from '../mbs/tracking-areas';
import { invalid, quote } from '../problem';
import { refuse } from '../types/refusal';

/** Where a session that names no place goes. */
export const DEFAULT_AREA = 'default';
const MAX_SAI = 65_535;

const normalEcgi = (hex: string): string => hex.toUpperCase().replace(/^0+(?=.)/, '');

export const areaSchema = resource({
  name: readOnly(z.string(), 'What providers write in geographical-area.'),
  sais: list(integer(0, MAX_SAI), 256).refine((sais) => sais.length > 0, 'must have at least one SAI'),
  cells: list(
    text(32)
      .regex(/^(ECGI-)?[\da-f]+$/i, wanted('an ECGI in hex digits'))
      .overwrite((cell) => cell.replace(/^ECGI-/i, '')),
    10_000,
  ).default([]),
  'tracking-areas': trackingAreas.optional().describe('What the 5G sessions in this area announce.'),
  'capacity-kbps': integer(0, 1e9, 'kbit/s').optional().describe('On the wire. Absent: no limit.'),
  'reserved-kbps': integer(0, 1e9, 'kbit/s').default(0).describe('The part of it kept for ARP levels 1 to 8.'),
});
export type AreaProperties = z.output<typeof areaSchema>;
export type Area = AreaProperties & { name: string };

export function findArea(areas: Area[], name: string): Area | undefined {
  return areas.find((area) => area.name.toLowerCase() === name.toLowerCase());
}

/** Refuses what only the area as a whole, or the other areas, can show. */
export function checkArea(area: Area, others: Area[]): void {
  if (!text(100).safeParse(area.name).success || area.name !== area.name.trim()) {
    throw invalid('name', 'must have at most 100 characters, no control characters, and no space at either end');
  }
  if (/^(SAI-\d+|ECGI-[\da-f]+)$/i.test(area.name)) {
    throw invalid('name', `${quote(area.name)} would be read as an SAI or a cell, not as an area`);
  }
  if (area['reserved-kbps'] > (area['capacity-kbps'] ?? 0)) {
    throw invalid('reserved-kbps', 'is a part of capacity-kbps, which must be set and at least as large');
  }
  const cells = new Set(area.cells.map(normalEcgi));
  for (const other of others) {
    const shared = other.cells.find((cell) => cells.has(normalEcgi(cell)));
    if (shared) throw invalid('cells', `${shared} is in the area ${quote(other.name)}, and can be in only one`, 409);
  }
}

function mapCells(areas: Area[]): Map<string, Area> {
  return new Map(areas.flatMap((area) => area.cells.map((cell) => [normalEcgi(cell), area] as const)));
}

/** The SAIs of the places, in rising order. */
export function resolveSais(places: string[], areas: Area[], missionCritical: boolean): number[] {
  const stated = new Set<number>();
  const cells: { index: number; area: Area | undefined }[] = [];
  let areaOfCell: Map<string, Area> | undefined;
  places.forEach((string, index) => {
    const sai = /^SAI-(\d+)$/i.exec(string)?.[1];
    const ecgi = /^ECGI-([\da-f]+)$/i.exec(string)?.[1];
    if (sai) {
      if (Number(sai) > MAX_SAI) throw refuse(['places', index], `an SAI runs from 0 to ${MAX_SAI}, not to ${sai}`);
      stated.add(Number(sai));
    } else if (ecgi) {
      cells.push({
        index,
        area: (areaOfCell ??= mapCells(areas)).get(normalEcgi(ecgi)),
      });
    } else if (missionCritical) {
      throw refuse(
        ['places', index],
        `for a mission-critical session it must be "SAI-<digits>" or "ECGI-<hex digits>", not ${quote(string)}`,
      );
    } else {
      const area = findArea(areas, string);
      const known = areas.map((other) => other.name).slice(0, 20);
      if (!area)
        throw refuse(
          ['places', index],
          `${quote(string)} is no area; use "SAI-<digits>" or one of: ${known.join(', ')}`,
        );
      area.sais.forEach((own) => stated.add(own));
    }
  });
  const sais = new Set(places.length > 0 ? stated : findArea(areas, DEFAULT_AREA)?.sais);
  for (const { index, area } of cells) {
    if (!area) throw refuse(['places', index], "this cell is in none of the operator's areas");
    if (stated.size === 0 || !missionCritical) area.sais.forEach((sai) => sais.add(sai));
    else if (!area.sais.some((sai) => stated.has(sai))) {
      throw refuse(
        ['places', index],
        `the SAIs that are listed must cover every cell; this one is in SAI-${area.sais[0]}`,
      );
    }
  }
  if (sais.size === 0) throw refuse('places', 'is required: the operator has no default area');
  return [...sais].sort((a, b) => a - b);
}
