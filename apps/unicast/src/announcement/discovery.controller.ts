// The discovery of 5G services (TS26517_MBSUserServiceAnnouncement.yaml), and the fragments that USDs refer to.
import { MBS_JSON_NAME } from '@bmsc/announcement';
import { Needs } from '@bmsc/http';
import { invalid, Problem, quote } from '@bmsc/model';
import { ANNOUNCEMENT_PATH, MBS_ANNOUNCEMENT_PATH, type ServiceKey } from '@bmsc/store';
import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Limits } from '../limits/limits';
import { Announcements } from './announcements';

@Controller()
@Needs('nothing')
export class DiscoveryController {
  constructor(
    private readonly announcements: Announcements,
    private readonly limits: Limits,
  ) {}

  @Get('user-service-descriptions')
  async discover(@Query('service-class') serviceClass: unknown, @Res() response: Response): Promise<void> {
    this.limits.admit(response);
    if (typeof serviceClass !== 'string') throw invalid('service-class', 'is required, once, in the query');
    const descriptions = await this.descriptions('serviceClass', serviceClass);
    if (descriptions.length === 0) return void response.status(204).end();
    this.send(response, 'application/json', JSON.stringify(descriptions));
  }

  /** The answer has room for one session: that which starts first, of those that have not ended. */
  @Get('user-service-descriptions/:serviceId')
  async retrieve(@Param('serviceId') serviceId: string, @Res() response: Response): Promise<void> {
    this.limits.admit(response);
    const [description] = await this.descriptions('uri', serviceId);
    if (!description) throw new Problem(404, `No 5G service ${quote(serviceId)} is announced.`);
    this.send(response, 'application/json', JSON.stringify(description));
  }

  @Get([`${ANNOUNCEMENT_PATH}/:service/:name`, `${MBS_ANNOUNCEMENT_PATH}/:service/:name`])
  async fragment(
    @Param('service') service: string,
    @Param('name') name: string,
    @Res() response: Response,
  ): Promise<void> {
    this.limits.admit(response);
    const id = /^\d{1,9}$/.test(service) ? Number(service) : -1;
    const found = response.req.path.startsWith(`/${ANNOUNCEMENT_PATH}/`)
      ? await this.announcements.ownFragment(id, encodeURIComponent(name))
      : (await this.announcements.mbsFragments('id', id, encodeURIComponent(name))).at(0);
    if (!found) throw new Problem(404, `No fragment ${quote(name)} of the service ${quote(service)} is announced.`);
    this.send(response, found.contentType, found.text);
  }

  private async descriptions(key: ServiceKey, value: string): Promise<unknown[]> {
    const fragments = await this.announcements.mbsFragments(key, value, MBS_JSON_NAME);
    return fragments.flatMap(({ text }) => JSON.parse(text) as unknown[]);
  }

  private send(response: Response, contentType: string, text: string): void {
    this.limits.spend(response, Buffer.byteLength(text));
    response
      .set({ 'Content-Type': contentType, 'Cache-Control': 'no-cache', 'X-Content-Type-Options': 'nosniff' })
      .end(text);
  }
}
