// The routes of a distribution session's status subscriptions (TS 29.581).
import { Described, JsonBody, Needs, Provider, SchemaPipe } from '@bmsc/http';
import { jsonPatchSchema, type PatchOperation } from '@bmsc/model';
import { ProviderRow, type SubscriptionRow } from '@bmsc/store';
import { Controller, Delete, HttpCode, Param, Patch, Post, Req, Res, UseInterceptors } from '@nestjs/common';
import type { Request, Response } from 'express';
import { z } from 'zod';
import { OwnSession } from './own-session';
import { collectionUrl, DIST_SESSIONS, PATCHES, REFUSES } from './routes';
import { showSubscription, subscribeSchema, subscriptionViewSchema, type SubscriptionView } from './subscription';
import { SubscriptionsService, type SubscriptionPath } from './subscriptions.service';

function present(collection: string, { id, sessionId, properties }: SubscriptionRow): SubscriptionView {
  return showSubscription(properties, `${collection}${sessionId}/subscriptions/${id}`);
}

@Controller(`${DIST_SESSIONS}/:distSessionRef/subscriptions`)
@Needs('control')
export class SubscriptionsController {
  constructor(private readonly subscriptions: SubscriptionsService) {}

  @Post()
  @UseInterceptors(OwnSession)
  @Described({
    ...REFUSES,
    summary: "Subscribe to a distribution session's status",
    body: subscribeSchema,
    example: { subscription: { eventList: ['SESSION_ACTIVATED'], notifyUri: 'https://mbsf.example/status' } },
    answer: z.object({ subscription: subscriptionViewSchema }),
  })
  async create(
    @Provider() provider: ProviderRow,
    @Param('distSessionRef') ref: string,
    @JsonBody(new SchemaPipe(subscribeSchema)) body: z.output<typeof subscribeSchema>,
    @Res({ passthrough: true }) response: Response,
  ): Promise<{ subscription: SubscriptionView }> {
    const collection = collectionUrl(response.req);
    const created = await this.subscriptions.create(provider, ref, body.subscription);
    const subscription = present(collection, created);
    response.location(subscription.distSessionSubscUri);
    return { subscription };
  }

  @Patch(':subscriptionId')
  @UseInterceptors(OwnSession)
  @Described({
    ...PATCHES,
    summary: 'Change or renew a subscription',
    example: [{ op: 'add', path: '/eventList/-', value: 'SESSION_DEACTIVATED' }],
    answer: subscriptionViewSchema,
  })
  async patch(
    @Provider() provider: ProviderRow,
    @Param() path: SubscriptionPath,
    @JsonBody(new SchemaPipe(jsonPatchSchema)) patch: PatchOperation[],
    @Req() request: Request,
  ): Promise<SubscriptionView> {
    return present(collectionUrl(request), await this.subscriptions.update(provider, path, patch));
  }

  @Delete(':subscriptionId')
  @Described({ ...REFUSES, summary: 'End a subscription, and drop what waits for it' })
  @HttpCode(204)
  remove(@Provider() provider: ProviderRow, @Param() path: SubscriptionPath): Promise<void> {
    return this.subscriptions.remove(provider, path);
  }
}
