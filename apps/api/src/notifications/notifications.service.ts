// Finds a provider's notifications, and waits for them.
import { Store, type NotificationRow, type ProviderRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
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
    const { after, limit, wait } = query;
    const serviceId = await serviceIdOf(this.store, provider, query.service);
    const newer = { providerId: provider.id, serviceId, after };
    const read = (): Promise<NotificationRow[]> => this.store.notificationFeed.list(newer, limit);
    const rows = await read();
    if (rows.length > 0 || wait === 0) return rows;
    return (await this.watch.wait(newer, wait * 1000, gone)) ? read() : [];
  }

  async find(provider: ProviderRow, id: string): Promise<NotificationRow> {
    const row = await this.store.notificationFeed.find(provider.id, toSerial(id));
    if (!row) throw notFound('notification', id);
    return row;
  }
}
