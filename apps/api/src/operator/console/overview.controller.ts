// The operator's lists across all providers, which the console reads again and again.
import { Described, Needs, SchemaPipe } from '@bmsc/http';
import { field, MESSAGE_CLASSES, resource } from '@bmsc/model';
import {
  noticeSchema,
  serviceOutlineSchema,
  serviceReportsSchema,
  type NoticeView,
  type ServiceOutline,
  type ServiceReports,
} from '@bmsc/xmb-format';
import { Controller, Get, Query } from '@nestjs/common';
import { SESSION_FIELD } from '../../http/page';
import { OPERATOR_ROOT } from '../operator-root';
import { MAX_SUMMARIES, Overview, type NoticeFilter } from './overview';

const SERVICE_FIELD = SESSION_FIELD.describe('The resource id of a service.');
const overviewQuery = resource({ service: SERVICE_FIELD });
const noticeQuery = resource({
  service: SERVICE_FIELD,
  session: SESSION_FIELD,
  class: field.choice(MESSAGE_CLASSES).optional(),
  before: field.integer(1, Number.MAX_SAFE_INTEGER).optional().describe('Only entries with a lower id.'),
  limit: field.integer(1, 1000).default(100),
});

@Controller(OPERATOR_ROOT)
@Needs('operate')
export class OverviewController {
  constructor(private readonly lists: Overview) {}

  @Get('overview')
  @Described({
    summary: 'List every service with its sessions in outline, newest first',
    query: overviewQuery,
    answer: [serviceOutlineSchema],
  })
  overview(@Query(new SchemaPipe(overviewQuery)) query: { service?: number }): Promise<ServiceOutline[]> {
    return this.lists.services(query.service);
  }

  @Get('notifications')
  @Described({ summary: "List all providers' notifications, newest first", query: noticeQuery, answer: [noticeSchema] })
  notifications(@Query(new SchemaPipe(noticeQuery)) filter: NoticeFilter): Promise<NoticeView[]> {
    return this.lists.notifications(filter);
  }

  @Get('report-summaries')
  @Described({
    summary: `Sum up the reports of the ${MAX_SUMMARIES} newest services that have any`,
    answer: [serviceReportsSchema],
  })
  reportSummaries(): Promise<ServiceReports[]> {
    return this.lists.reportSummaries();
  }
}
