// The announcement over HTTP: the bundle of the SACH, and the bootstrap that describes the SACH itself.
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { writeBundle } from '@bmsc/announcement';
import { Needs } from '@bmsc/http';
import { Problem } from '@bmsc/model';
import { checkObject, Spool, unservable } from '@bmsc/spool';
import { announcedFragments, BUNDLE_NAME, MABR_ID, MBS_SACH_ID, SACH_ID, type SachRow, Store } from '@bmsc/store';
import { Controller, Get, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Limits } from '../limits/limits';
import { Announcements } from './announcements';

const notYet = (): Problem =>
  new Problem(503, 'There is no announcement yet; the api role makes it.', [], { 'Retry-After': '1' });

/** Answers 304 when the receiver has this version. Express's own check fails every request that says `no-cache`. */
function isUnchanged(response: Response, tag: string): boolean {
  response.set({ ETag: `"${tag}"`, 'Cache-Control': 'no-cache' });
  const known = response.req.get('If-None-Match')?.split(',') ?? [];
  const unchanged = known.some((other) => ['*', `"${tag}"`].includes(other.trim().replace(/^W\//, '')));
  if (unchanged) response.status(304).end();
  return unchanged;
}

@Controller()
@Needs('nothing')
export class AnnouncementController {
  constructor(
    private readonly limits: Limits,
    private readonly announcements: Announcements,
    private readonly store: Store,
    private readonly spool: Spool,
  ) {}

  @Get('announcement')
  async bundle(@Res() response: Response): Promise<void> {
    const sach = await this.find(SACH_ID, response);
    if (!sach) throw notYet();
    await this.send(sach, response);
  }

  @Get('announcement/mbs')
  async mbsBundle(@Res() response: Response): Promise<void> {
    const sach = await this.find(MBS_SACH_ID, response);
    if (!sach) throw new Problem(404, 'No 5G service has been announced yet.');
    await this.send(sach, response);
  }

  @Get('announcement/mabr')
  async gatewayConfiguration(@Res() response: Response): Promise<void> {
    const configuration = await this.find(MABR_ID, response);
    if (!configuration) throw new Problem(404, 'DVB-MABR is off; the settings mabr-address and mabr-port turn it on.');
    await this.send(configuration, response);
  }

  /** TS 26.346 5.2.3.1 names the first path. */
  @Get([BUNDLE_NAME, 'announcement/bootstrap'])
  async bootstrap(@Res() response: Response): Promise<void> {
    this.limits.admit(response);
    const row = await this.announcements.bootstrap();
    if (!row) throw notYet();
    if (isUnchanged(response, String(row.revision))) return;
    const { contentType, body } = writeBundle(announcedFragments(row));
    response.set('Content-Type', contentType).end(body);
  }

  private find(id: number, response: Response): Promise<SachRow | null> {
    this.limits.admit(response);
    return this.announcements.bundle(id);
  }

  private async send(sach: SachRow, response: Response): Promise<void> {
    const gzip = response.req.acceptsEncodings('gzip', 'identity') === 'gzip';
    const { hash, size } = gzip ? sach.encoded : sach.content;
    response.vary('Accept-Encoding');
    if (isUnchanged(response, hash)) return;
    if (response.req.method !== 'HEAD') this.limits.spend(response, size);
    const fault = await checkObject(this.store, this.spool, hash);
    if (fault) throw unservable(fault);
    const file = await open(this.spool.pathOf(hash));
    response.set({ 'Content-Type': sach.contentType, 'Content-Length': size });
    if (gzip) response.set('Content-Encoding', 'gzip');
    // A receiver that hangs up is no fault of ours.
    await pipeline(file.createReadStream(), response).catch(() => undefined);
  }
}
