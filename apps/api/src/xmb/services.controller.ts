// The routes of the service resources (TS 29.116 5.2.1.2).
import { Described, Needs, Provider } from '@bmsc/http';
import { FEATURES, type ServiceChange, type ServiceDetails } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { ProviderRow } from '@bmsc/store';
import {
  ACCEPTED_FEATURES_HEADER,
  inXmbNames,
  negotiateFeatures,
  readServiceRequest,
  serviceChange,
  serviceRequestSchema,
  serviceSchema,
  showService,
  withIgnored,
  XMB_ROOT,
  type ServiceRequest,
  type ServiceView,
} from '@bmsc/xmb-format';
import { Controller, Delete, Get, Headers, Param, Patch, Post, Put, Res, UseInterceptors } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';
import { FieldNames } from '../http/field-names';
import { ServicesService } from '../sessions/services/services.service';
import { checkIfMatch, IF_MATCH, tagged } from './conditional';
import { PREFER, XmbBody } from './request-pipe';

const FEATURE_HEADERS = {
  '3gpp-Required-Features': 'Comma-separated. If one is not supported, the answer is 412.',
  '3gpp-Optional-Features': `Comma-separated. ${ACCEPTED_FEATURES_HEADER} in the answer names those that may be used.`,
};
const WRITES = { body: serviceRequestSchema, answer: serviceSchema };
const UPDATES = { ...WRITES, headers: { ...IF_MATCH, ...PREFER } };

const deletedSchema = z.object({ 'service-res-id': z.int() });

@Controller(`${XMB_ROOT}/services`)
@Needs('control')
@UseInterceptors(new FieldNames(inXmbNames))
export class ServicesController {
  constructor(
    private readonly services: ServicesService,
    private readonly environment: Environment,
  ) {}

  @Post()
  @Described({ summary: 'Create a service', ...WRITES, headers: { ...FEATURE_HEADERS, ...PREFER } })
  async create(
    @Provider() provider: ProviderRow,
    @XmbBody(readServiceRequest) request: ServiceRequest,
    @Headers('3gpp-Required-Features') required: string | undefined,
    @Headers('3gpp-Optional-Features') optional: string | undefined,
    @Res({ passthrough: true }) response: Response,
  ): Promise<ServiceView> {
    const features = negotiateFeatures(required, optional);
    const service = await this.services.create(
      provider,
      (authorization) => this.change({ authorization }, request),
      features,
    );
    response.location(`${XMB_ROOT}/services/${service.id}`);
    response.set(ACCEPTED_FEATURES_HEADER, (features ?? FEATURES).join(', '));
    return { 'service-res-id': service.id, ...withIgnored(this.show(tagged(response, service)), request) };
  }

  @Get()
  @Described({ summary: 'List the services', answer: [serviceSchema] })
  @Needs('read')
  async list(@Provider() provider: ProviderRow): Promise<ServiceView[]> {
    return (await this.services.list(provider)).map((service) => this.show(service));
  }

  @Get(':service')
  @Described({ summary: 'Read a service', answer: serviceSchema })
  @Needs('read')
  async get(
    @Provider() provider: ProviderRow,
    @Param('service') name: string,
    @Res({ passthrough: true }) response: Response,
  ): Promise<ServiceView> {
    return this.show(tagged(response, await this.services.get(provider, name)));
  }

  @Patch(':service')
  @Described({ summary: 'Change some properties of a service', ...UPDATES })
  async patch(
    @Provider() provider: ProviderRow,
    @Param('service') name: string,
    @XmbBody(readServiceRequest) request: ServiceRequest,
    @Res({ passthrough: true }) response: Response,
  ): Promise<ServiceView> {
    const service = await this.services.update(provider, name, (current) => {
      checkIfMatch(response.req.get('If-Match'), current.version);
      return this.change({ current, authorization: current.authorization }, request);
    });
    return withIgnored(this.show(tagged(response, service)), request);
  }

  /** The request knows that it replaces. */
  @Put(':service')
  @Described({ summary: 'Replace the properties of a service', ...UPDATES })
  put(
    @Provider() provider: ProviderRow,
    @Param('service') name: string,
    @XmbBody(readServiceRequest) request: ServiceRequest,
    @Res({ passthrough: true }) response: Response,
  ): Promise<ServiceView> {
    return this.patch(provider, name, request, response);
  }

  @Delete(':service')
  @Described({ summary: 'End and remove a service', answer: deletedSchema, headers: IF_MATCH })
  async remove(
    @Provider() provider: ProviderRow,
    @Param('service') name: string,
    @Headers('If-Match') ifMatch: string | undefined,
  ): Promise<z.output<typeof deletedSchema>> {
    return {
      'service-res-id': await this.services.remove(provider, name, (version) => checkIfMatch(ifMatch, version)),
    };
  }

  private change(standing: Parameters<typeof serviceChange>[0], request: ServiceRequest): ServiceChange {
    return serviceChange(standing, request, this.environment.settings.defaultServiceClass);
  }

  private show(service: ServiceDetails): ServiceView {
    return showService(service, this.environment.urls.api);
  }
}
