// The routes below a session's push URL that an encoder needs. The rest of WebDAV is in ./webdav.
import { Needs, Provider } from '@bmsc/http';
import { ProviderRow } from '@bmsc/store';
import { Controller, Delete, HttpCode, Put, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { IngestMeter } from '../monitoring/ingest-meter';
import { pushRequest } from './push-request';
import { PushService } from './push.service';

@Controller('push')
@Needs('ingest')
export class PushController {
  constructor(
    private readonly push: PushService,
    private readonly meter: IngestMeter,
  ) {}

  @Put('*path')
  async put(@Provider() provider: ProviderRow, @Req() request: Request, @Res() response: Response): Promise<void> {
    const firstByteMs = Date.now();
    const target = pushRequest(provider, request);
    const { replaced, etag, size } = await this.push.put(target).catch(this.meter.refused);
    this.meter.taken('push', target, size, firstByteMs);
    // RFC 9110 9.3.4: an ETag only for a body that was stored as it came.
    if (etag && !request.headers['content-encoding']) response.setHeader('ETag', etag);
    response.status(replaced ? 204 : 201).end();
  }

  @Delete('*path')
  @HttpCode(204)
  delete(@Provider() provider: ProviderRow, @Req() request: Request): Promise<void> {
    return this.push.delete(pushRequest(provider, request));
  }
}
