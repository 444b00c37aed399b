// Notifications by pull (TS 29.116 5.2.4.2).
import { Described, Needs, Provider, SchemaPipe } from '@bmsc/http';
import { field, resource } from '@bmsc/model';
import { ProviderRow } from '@bmsc/store';
import { notificationSchema, showNotification, XMB_ROOT, type NotificationView } from '@bmsc/xmb-format';
import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import { PAGE_FIELDS, SERVICE_FIELD } from '../http/page';
import { NotificationsService, type NotificationQuery } from '../notifications/notifications.service';

/** Well within the time after which a silent connection is closed. */
const MAX_WAIT_SECONDS = 60;

const listQuery = resource({
  service: SERVICE_FIELD,
  ...PAGE_FIELDS,
  wait: field.decimal(0, MAX_WAIT_SECONDS, 'seconds').default(0).describe('Seconds to wait while there is none.'),
});

function hangUpOf(response: Response): AbortSignal {
  if (response.req.socket.destroyed) return AbortSignal.abort();
  const hangUp = new AbortController();
  response.once('close', () => hangUp.abort());
  return hangUp.signal;
}

@Controller(`${XMB_ROOT}/notifications`)
@Needs('read')
export class NotificationsController {
  constructor(private readonly notifications: NotificationsService) {}

  @Get()
  @Described({ summary: 'List notifications, oldest first', query: listQuery, answer: [notificationSchema] })
  async list(
    @Provider() provider: ProviderRow,
    @Query(new SchemaPipe(listQuery)) query: NotificationQuery,
    @Res({ passthrough: true }) response: Response,
  ): Promise<NotificationView[]> {
    return (await this.notifications.list(provider, query, hangUpOf(response))).map(showNotification);
  }

  @Get(':id')
  @Described({ summary: 'Read a notification', answer: notificationSchema })
  async get(@Provider() provider: ProviderRow, @Param('id') id: string): Promise<NotificationView> {
    return showNotification(await this.notifications.find(provider, id));
  }
}
