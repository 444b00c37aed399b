// The operator's routes for the map from area names and cells to SAIs.
import { Described, JsonBody, Needs, SchemaPipe } from '@bmsc/http';
import { areaSchema, type Area, type JsonObject } from '@bmsc/model';
import { Controller, Delete, Get, HttpCode, Param, Put, Res } from '@nestjs/common';
import type { Response } from 'express';
import { AreasService } from './areas.service';
import { OPERATOR_ROOT } from './operator-root';
import { areaPatchSchema } from './patches';

@Controller(`${OPERATOR_ROOT}/areas`)
@Needs('operate')
export class AreasController {
  constructor(private readonly areas: AreasService) {}

  @Get()
  @Described({ summary: 'List the areas', answer: [areaSchema] })
  list(): Promise<Area[]> {
    return this.areas.list();
  }

  @Get(':area')
  @Described({ summary: 'Read an area', answer: areaSchema })
  get(@Param('area') name: string): Promise<Area> {
    return this.areas.get(name);
  }

  @Put(':area')
  @Described({
    summary: 'Create or change an area',
    body: areaPatchSchema,
    example: { sais: [10] },
    answer: areaSchema,
    also: [201],
  })
  async put(
    @Param('area') name: string,
    @JsonBody(new SchemaPipe(areaPatchSchema)) patch: JsonObject,
    @Res({ passthrough: true }) response: Response,
  ): Promise<Area> {
    const { area, isNew } = await this.areas.put(name, patch);
    response.status(isNew ? 201 : 200);
    return area;
  }

  @Delete(':area')
  @HttpCode(204)
  @Described({ summary: 'Remove an area that no session uses' })
  remove(@Param('area') name: string): Promise<void> {
    return this.areas.remove(name);
  }
}
