// The status subscriptions of a distribution session. `UnitOfWork` writes their notifications, and the pusher sends
// them.
import { hostPolicyOf } from '@bmsc/http';
import { admittedAddresses, HostRefused } from '@bmsc/http-client';
import {
  applyJsonPatch,
  hasExpired,
  invalid,
  Problem,
  read,
  type PatchOperation,
  type Subscription,
} from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { Store, type UnitOfWork, type ProviderRow, type SubscriptionRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { notFound, toId } from '../http/ids';
import { throwBelow } from './field-names';
import { findDistSession } from './find-dist-session';
import { fromSubscription, subscriptionSchema } from './subscription';

const MAX_SUBSCRIPTIONS = 16;

export interface SubscriptionPath {
  distSessionRef: string;
  subscriptionId: string;
}

@Injectable()
export class SubscriptionsService {
  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
  ) {}

  create(provider: ProviderRow, ref: string, properties: Subscription): Promise<SubscriptionRow> {
    return this.store.change(async (change) => {
      const { service, session } = await findDistSession(change, provider, ref, 'update');
      await this.check(change, provider, properties).catch(throwBelow('subscription'));
      const others = await change.subscriptions.ofSession(session.id);
      const expired = others.filter((other) => hasExpired(other.properties, change.nowMs));
      for (const other of expired) await change.subscriptions.cancel(other);
      if (others.length - expired.length >= MAX_SUBSCRIPTIONS) {
        throw new Problem(
          403,
          `A distribution session has at most ${MAX_SUBSCRIPTIONS} subscriptions; delete one first.`,
        );
      }
      return change.subscriptions.add({ serviceId: service.id, sessionId: session.id, properties });
    });
  }

  update(provider: ProviderRow, path: SubscriptionPath, patch: PatchOperation[]): Promise<SubscriptionRow> {
    return this.store.change(async (change) => {
      const before = await this.find(change, provider, path);
      const properties = read(subscriptionSchema, applyJsonPatch(fromSubscription(before.properties), patch));
      await this.check(change, provider, properties);
      await change.subscriptions.update(before.id, properties);
      if (properties.notifyUri !== before.properties.notifyUri) {
        await change.notifications.redirect(before.serviceId, before.id, properties.notifyUri);
        change.wake('notify');
      }
      return { ...before, properties };
    });
  }

  remove(provider: ProviderRow, path: SubscriptionPath): Promise<void> {
    return this.store.change(async (change) => change.subscriptions.cancel(await this.find(change, provider, path)));
  }

  private async find(change: UnitOfWork, provider: ProviderRow, path: SubscriptionPath): Promise<SubscriptionRow> {
    const { session } = await findDistSession(change, provider, path.distSessionRef, 'update');
    const found = await change.subscriptions.find(session.id, toId(path.subscriptionId));
    if (!found || hasExpired(found.properties, change.nowMs)) throw notFound('subscription', path.subscriptionId);
    return found;
  }

  /** A host's name is judged at each notification, by the address that it has then. */
  private async check({ nowMs }: UnitOfWork, { entitlement }: ProviderRow, subscription: Subscription): Promise<void> {
    if (hasExpired(subscription, nowMs)) {
      throw invalid('expiryTime', `lies in the past; the time now is ${new Date(nowMs).toISOString()}`);
    }
    const later = (): Promise<string[]> => Promise.reject(new Error('It is a name.'));
    await admittedAddresses(hostPolicyOf(entitlement, this.environment), new URL(subscription.notifyUri), later).catch(
      (error: unknown) => {
        if (error instanceof HostRefused) throw invalid('notifyUri', error.message, 403);
      },
    );
  }
}
