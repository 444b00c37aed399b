// The operator's routes for the map from area names and cells to SAIs.
import { AreaRow, Described, JsonBody, Needs, Store } from '@bmsc/platform';
import { areaSchema, asPatch, checkArea, findArea, overlay, read, type Area } from '@bmsc/provisioning';
import { Controller, Delete, Get, HttpCode, Param, Put, Res } from '@nestjs/common';
import type { Response } from 'express';
import { loadAreas } from '../bearers/areas';
import { notFound } from '../http/ids';
import { OPERATOR_ROOT } from './operator-root';
import { checkNoneStranded } from './stranding';

function existing(areas: Area[], name: string): Area {
  const area = findArea(areas, name);
  if (!area) throw notFound('area', name);
  return area;
}

@Controller(`${OPERATOR_ROOT}/areas`)
@Needs('operate')
export class AreasController {
  constructor(private readonly store: Store) {}

  @Get()
  @Described({ summary: 'List the areas', answer: [areaSchema] })
  list(): Promise<Area[]> {
    return loadAreas(this.store.db);
  }

  @Get(':area')
  @Described({ summary: 'Read an area', answer: areaSchema })
  async get(@Param('area') name: string): Promise<Area> {
    return existing(await loadAreas(this.store.db), name);
  }

  @Put(':area')
  @Described({
    summary: 'Create or change an area',
    body: areaSchema,
    example: { sais: [10] },
    answer: areaSchema,
    also: [201],
  })
  put(
    @Param('area') name: string,
    @JsonBody() body: unknown,
    @Res({ passthrough: true }) response: Response,
  ): Promise<Area> {
    return this.store.change(async (change) => {
      await change.lock('allocation');
      const areas = await loadAreas(change.db);
      const before = findArea(areas, name);
      const properties = read(areaSchema, overlay(before ?? {}, asPatch(body)));
      const area = { ...properties, name: before?.name ?? name };
      const others = areas.filter((other) => other !== before);
      checkArea(area, others);
      await checkNoneStranded(change, areas, [...others, area]);
      await change.db.upsert(AreaRow, { name: area.name, properties }, ['name']);
      response.status(before ? 200 : 201);
      return area;
    });
  }

  @Delete(':area')
  @HttpCode(204)
  @Described({ summary: 'Remove an area that no session uses' })
  remove(@Param('area') name: string): Promise<void> {
    return this.store.change(async (change) => {
      await change.lock('allocation');
      const areas = await loadAreas(change.db);
      const area = existing(areas, name);
      const others = areas.filter((other) => other !== area);
      await checkNoneStranded(change, areas, others);
      await change.db.delete(AreaRow, area.name);
    });
  }
}
