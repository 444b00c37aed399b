// The files in a session's push folder, a page at a time. The route is our own.
import { Described, Needs, Provider, SchemaPipe } from '@bmsc/http';
import { field, FILE_STATUSES, resource } from '@bmsc/model';
import { ProviderRow } from '@bmsc/store';
import {
  pushedFileSchema,
  SHOWN_STATUSES,
  shownStatus,
  showPushedFile,
  XMB_ROOT,
  type PushedFileView,
} from '@bmsc/xmb-format';
import { Controller, Get, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { PAGE_FIELDS } from '../http/page';
import type { SessionPath } from '../sessions/find-session';
import { PushedFilesService } from '../sessions/pushed-files.service';

const listQuery = resource({
  ...PAGE_FIELDS,
  status: field
    .text()
    .transform((list): unknown[] => list.split(','))
    .pipe(z.array(field.choice(SHOWN_STATUSES)))
    .optional()
    .describe(`Only files with this file-status, or one of several joined by commas: ${SHOWN_STATUSES.join(', ')}.`),
});

@Controller(`${XMB_ROOT}/services/:service/sessions/:session/pushed-files`)
@Needs('read')
export class PushedFilesController {
  constructor(private readonly files: PushedFilesService) {}

  @Get()
  @Described({
    summary: "List the files in a session's push folder, oldest first",
    query: listQuery,
    answer: [pushedFileSchema],
  })
  async list(
    @Provider() provider: ProviderRow,
    @Param() path: SessionPath,
    @Query(new SchemaPipe(listQuery)) { status, ...page }: z.output<typeof listQuery>,
  ): Promise<PushedFileView[]> {
    const statuses = status && FILE_STATUSES.filter((fine) => status.includes(shownStatus(fine)));
    return (await this.files.list(provider, path, page, statuses)).map(showPushedFile);
  }
}
