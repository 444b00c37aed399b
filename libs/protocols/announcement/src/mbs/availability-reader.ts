// Reads where a 5G service is available, from either form: the two name these elements alike.
import { AnnouncementError } from '@bmsc/sdp';
import { children, child, each, INTEGER, optional, required, TEXT, type XmlElement } from '@bmsc/xml';
import type { MbsAvailability, TrackingArea } from './model';

export function readBinding(binding: XmlElement): MbsAvailability {
  const byTai = new Map<string, TrackingArea>();
  const areas = children(binding, 'mbsServiceArea');
  const entries = (list: string, item: string): XmlElement[] =>
    areas
      .flatMap((area) => children(area, list))
      .flatMap((entry) => (child(entry, item) ? children(entry, item) : entry));
  const whole = entries('taiList', 'tai').map(readTai);
  for (const entry of entries('ncgiList', 'ncgiTai')) {
    const tai = readTai(child(entry, 'tai'));
    const area = byTai.get(JSON.stringify(tai)) ?? { ...tai, cells: [] };
    byTai.set(JSON.stringify(tai), area);
    for (const cell of [...children(entry, 'ncgi'), ...children(entry, 'cellList')]) {
      area.cells.push(required(cell, 'nrCellId', TEXT));
    }
  }
  return { trackingAreas: [...whole, ...byTai.values()], frequencies: each(binding, 'radioFrequency', INTEGER) };
}

function readTai(tai: XmlElement | undefined): TrackingArea {
  const plmn = child(tai, 'plmnId');
  if (!tai || !plmn) throw new AnnouncementError('a tracking area needs a tai with a plmnId');
  const [mcc, mnc] = ['mcc', 'mnc'].map((name) => required(plmn, name, TEXT));
  return { mcc, mnc, tac: required(tai, 'tac', TEXT), nid: optional(tai, 'nid', TEXT), cells: [] };
}
