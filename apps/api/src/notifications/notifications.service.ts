// Finds a provider's notifications, and waits for them.
import { NotificationRow, OF_XMB, Store, type ProviderRow } from '@bmsc/platform';
import { Injectable } from '@nestjs/common';
import { MoreThan } from 'typeorm';
import { notFound, toSerial } from '../http/ids';
import { serviceIdOf, type Page } from '../http/page';
import { NotificationWatch } from './notification-watch';

export interface NotificationQuery extends Page {
  service?: string;
  /** Seconds to wait while there is none. */
  wait: number;
}

@Injectable()
export class NotificationsService {
  constructor(
    private readonly store: Store,
    private readonly watch: NotificationWatch,
  ) {}

  /** Oldest first. */
  async list(provider: ProviderRow, query: NotificationQuery, gone: AbortSignal): Promise<NotificationRow[]> {
    const { db } = this.store;
    const { after, limit, wait } = query;
    const serviceId = await serviceIdOf(db, provider, query.service);
    const owner = { providerId: provider.id, ...(serviceId && { serviceId }) };
    const read = (): Promise<NotificationRow[]> =>
      db.find(NotificationRow, {
        where: { ...owner, subscriptionId: OF_XMB, id: MoreThan(after) },
        order: { id: 'ASC' },
        take: limit,
      });
    const rows = await read();
    if (rows.length > 0 || wait === 0) return rows;
    return (await this.watch.wait({ ...owner, after }, wait * 1000, gone)) ? read() : [];
  }

  async find(provider: ProviderRow, id: string): Promise<NotificationRow> {
    const where = { id: toSerial(id), providerId: provider.id, subscriptionId: OF_XMB };
    const row = await this.store.db.findOneBy(NotificationRow, where);
    if (!row) throw notFound('notification', id);
    return row;
  }
}
