// The operator's routes for providers and their entitlements.
import { Described, JsonBody, Needs, SchemaPipe } from '@bmsc/http';
import { providerSchema, type JsonObject, type ProviderView } from '@bmsc/model';
import { Controller, Delete, Get, HttpCode, Param, Patch, Post, Put, Res } from '@nestjs/common';
import type { Response } from 'express';
import { OPERATOR_ROOT } from './operator-root';
import { providerPatchSchema } from './patches';
import { ProvidersService } from './providers.service';

@Controller(`${OPERATOR_ROOT}/providers`)
@Needs('operate')
export class ProvidersController {
  constructor(private readonly providers: ProvidersService) {}

  @Post()
  @Described({ summary: 'Add a provider', body: providerSchema, example: { name: 'acme' }, answer: providerSchema })
  async create(
    @JsonBody(new SchemaPipe(providerSchema)) provider: ProviderView,
    @Res({ passthrough: true }) response: Response,
  ): Promise<ProviderView> {
    await this.providers.create(provider);
    response.location(`${OPERATOR_ROOT}/providers/${encodeURIComponent(provider.name)}`);
    return provider;
  }

  @Get()
  @Described({ summary: 'List the providers', answer: [providerSchema] })
  list(): Promise<ProviderView[]> {
    return this.providers.list();
  }

  @Get(':provider')
  @Described({ summary: 'Read a provider', answer: providerSchema })
  get(@Param('provider') name: string): Promise<ProviderView> {
    return this.providers.get(name);
  }

  @Patch(':provider')
  @Described({ summary: "Change a provider's entitlement", body: providerPatchSchema, answer: providerSchema })
  patch(
    @Param('provider') name: string,
    @JsonBody(new SchemaPipe(providerPatchSchema)) patch: JsonObject,
  ): Promise<ProviderView> {
    return this.providers.update(name, patch);
  }

  @Put(':provider')
  @Described({ summary: 'The same as PATCH', body: providerPatchSchema, answer: providerSchema })
  put(
    @Param('provider') name: string,
    @JsonBody(new SchemaPipe(providerPatchSchema)) patch: JsonObject,
  ): Promise<ProviderView> {
    return this.providers.update(name, patch);
  }

  @Delete(':provider')
  @HttpCode(204)
  @Described({ summary: 'Remove a provider, and end and remove its services' })
  remove(@Param('provider') name: string): Promise<void> {
    return this.providers.remove(name);
  }
}
