// The operator's routes for the map from area names and cells to SAIs.
import { Described, JsonBody, Needs } from '@bmsc/platform';
import { areaSchema, type Area, type JsonObject } from '@bmsc/provisioning';
import { Controller, Delete, Get, HttpCode, Param, Put, Res } from '@nestjs/common';
import type { Response } from 'express';
import { AreasService } from './areas.service';
import { MERGE_PATCH, OPERATOR_ROOT } from './operator-root';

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
    body: areaSchema,
    example: { sais: [10] },
    answer: areaSchema,
    also: [201],
  })
  async put(
    @Param('area') name: string,
    @JsonBody(MERGE_PATCH) patch: JsonObject,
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
