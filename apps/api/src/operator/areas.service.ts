// The operator's map from area names and cells to SAIs.
import { areaSchema, checkArea, findArea, overlay, read, type Area, type JsonObject } from '@bmsc/model';
import { Store } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { notFound } from '../http/ids';
import { checkNoneStranded } from './stranding';

function existing(areas: Area[], name: string): Area {
  const area = findArea(areas, name);
  if (!area) throw notFound('area', name);
  return area;
}

@Injectable()
export class AreasService {
  constructor(private readonly store: Store) {}

  list(): Promise<Area[]> {
    return this.store.areas.all();
  }

  async get(name: string): Promise<Area> {
    return existing(await this.list(), name);
  }

  put(name: string, patch: JsonObject): Promise<{ area: Area; isNew: boolean }> {
    return this.store.change(async (change) => {
      await change.lock('allocation');
      const areas = await change.areas.all();
      const before = findArea(areas, name);
      const properties = read(areaSchema, overlay(before ?? {}, patch));
      const area = { ...properties, name: before?.name ?? name };
      const others = areas.filter((other) => other !== before);
      checkArea(area, others);
      await checkNoneStranded(change, areas, [...others, area]);
      await change.areas.set(area);
      return { area, isNew: !before };
    });
  }

  remove(name: string): Promise<void> {
    return this.store.change(async (change) => {
      await change.lock('allocation');
      const areas = await change.areas.all();
      const area = existing(areas, name);
      const others = areas.filter((other) => other !== area);
      await checkNoneStranded(change, areas, others);
      await change.areas.delete(area.name);
    });
  }
}
