// What the Nmbstf API keeps beside a session: the rest of its representation, and its subscriptions.
import type { DistSessionRest, Subscription } from '@bmsc/model';
import type { EntityManager } from 'typeorm';
import { DistSessionRow, NotificationRow, SubscriptionRow } from '../entities';

export class DistSessionRepository {
  constructor(private readonly db: EntityManager) {}

  /** Undefined for a session that was made over another API. */
  async restOf(sessionId: number): Promise<DistSessionRest | undefined> {
    return (await this.db.findOneBy(DistSessionRow, { sessionId }))?.rest;
  }

  async setRest(sessionId: number, rest: DistSessionRest): Promise<void> {
    await this.db.upsert(DistSessionRow, { sessionId, rest }, ['sessionId']);
  }
}

export class SubscriptionRepository {
  constructor(private readonly db: EntityManager) {}

  find(sessionId: number, id: number): Promise<SubscriptionRow | null> {
    return this.db.findOneBy(SubscriptionRow, { id, sessionId });
  }

  /** Of whichever session. */
  withId(id: number): Promise<SubscriptionRow | null> {
    return this.db.findOneBy(SubscriptionRow, { id });
  }

  ofSession(sessionId: number): Promise<SubscriptionRow[]> {
    return this.db.findBy(SubscriptionRow, { sessionId });
  }

  add(subscription: Omit<SubscriptionRow, 'id'>): Promise<SubscriptionRow> {
    return this.db.save(SubscriptionRow, subscription);
  }

  async update(id: number, properties: Subscription): Promise<void> {
    await this.db.update(SubscriptionRow, id, { properties });
  }

  /** With the notifications that it has not been sent yet. */
  async cancel({ id, serviceId }: SubscriptionRow): Promise<void> {
    await this.db.delete(SubscriptionRow, id);
    await this.db.delete(NotificationRow, { serviceId, subscriptionId: id });
  }

  /** Their last notifications are still sent. */
  async deleteOfSession(sessionId: number): Promise<void> {
    await this.db.delete(SubscriptionRow, { sessionId });
  }
}
