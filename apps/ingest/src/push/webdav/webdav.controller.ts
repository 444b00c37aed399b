// The routes that make a push URL a WebDAV folder of class 1 (RFC 4918 18.1). PUT and DELETE are in the folder above.
import { Needs, Provider } from '@bmsc/http';
import { Problem } from '@bmsc/model';
import { Spool } from '@bmsc/spool';
import { ProviderRow } from '@bmsc/store';
import { All, Controller, Copy, Get, Mkcol, Move, Options, Propfind, Proppatch, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { pushRequest } from '../push-request';
import { PushService } from '../push.service';
import { download } from './download';
import { METHODS, WebdavService } from './webdav.service';

const ALLOW = { Allow: `${METHODS}, MKCOL` };

@Controller('push')
@Needs('ingest')
export class WebdavController {
  constructor(
    private readonly push: PushService,
    private readonly webdav: WebdavService,
    private readonly spool: Spool,
  ) {}

  @Options('*path')
  async options(@Provider() provider: ProviderRow, @Req() request: Request, @Res() response: Response): Promise<void> {
    await this.push.open(pushRequest(provider, request));
    response.set({ ...ALLOW, DAV: '1' }).end();
  }

  @Get('*path')
  async get(@Provider() provider: ProviderRow, @Req() request: Request, @Res() response: Response): Promise<void> {
    const asked = pushRequest(provider, request);
    await download(await this.push.open(asked), asked.name, this.spool, response);
  }

  @Propfind('*path')
  async propfind(@Provider() provider: ProviderRow, @Req() request: Request, @Res() response: Response): Promise<void> {
    sendMultistatus(response, await this.webdav.propfind(pushRequest(provider, request)));
  }

  @Proppatch('*path')
  async patch(@Provider() provider: ProviderRow, @Req() request: Request, @Res() response: Response): Promise<void> {
    sendMultistatus(response, await this.webdav.proppatch(pushRequest(provider, request)));
  }

  @Mkcol('*path')
  async mkcol(@Provider() provider: ProviderRow, @Req() request: Request, @Res() response: Response): Promise<void> {
    await this.webdav.mkcol(pushRequest(provider, request));
    response.status(201).end();
  }

  @Copy('*path')
  async copy(@Provider() provider: ProviderRow, @Req() request: Request, @Res() response: Response): Promise<void> {
    response.status((await this.webdav.transfer(pushRequest(provider, request), 'COPY')) ? 204 : 201).end();
  }

  @Move('*path')
  async move(@Provider() provider: ProviderRow, @Req() request: Request, @Res() response: Response): Promise<void> {
    response.status((await this.webdav.transfer(pushRequest(provider, request), 'MOVE')) ? 204 : 201).end();
  }

  @All('*path')
  async other(@Provider() provider: ProviderRow, @Req() request: Request): Promise<never> {
    await this.push.open(pushRequest(provider, request));
    throw new Problem(405, `A push folder does not take ${request.method}. Files are sent with PUT.`, [], ALLOW);
  }
}

function sendMultistatus(response: Response, xml: string): void {
  response.status(207).type('application/xml').send(xml);
}
