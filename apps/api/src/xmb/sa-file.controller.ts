// The `sa-file-url` of a session that its provider announces itself (TS 29.116 table 5.2.2.1-1).
import { Described, Needs, Provider } from '@bmsc/http';
import { ProviderRow } from '@bmsc/store';
import { XMB_ROOT } from '@bmsc/xmb-format';
import { Controller, Get, Param, Res } from '@nestjs/common';
import type { Response } from 'express';
import { SaFiles } from '../announcement/sa-files';

@Controller(`${XMB_ROOT}/services/:service/sessions/:session/sa-file`)
@Needs('read')
export class SaFileController {
  constructor(private readonly saFiles: SaFiles) {}

  @Get()
  @Described({ summary: 'Read the announcement of a session that its provider announces', answer: 'application/gzip' })
  async get(
    @Provider() provider: ProviderRow,
    @Param('service') serviceName: string,
    @Param('session') sessionId: string,
    @Res() response: Response,
  ): Promise<void> {
    const { name, contentType, body } = await this.saFiles.read(provider, serviceName, sessionId);
    response.attachment(name).set({ 'Content-Type': contentType, 'Cache-Control': 'no-store' }).end(body);
  }
}
