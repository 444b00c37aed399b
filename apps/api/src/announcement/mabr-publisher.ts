// Puts the DVB-MABR gateway configuration of the live sessions on the SACH in the spool, for a channel of its own.
import { Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { MABR_CONTENT_TYPE, writeGatewayConfiguration, type MabrSession } from '@bmsc/announcement';
import type { Settings } from '@bmsc/runtime';
import type { Spool } from '@bmsc/spool';
import { MABR_ID, mabrEndpointOf, type AnnouncedSession, type UnitOfWork } from '@bmsc/store';
import { keepDocument } from './publisher';
import { ServiceEntries } from './service-entries';

/** The configuration has no cancellation: such a session just goes. */
export function mabrSessionsOf(sessions: AnnouncedSession[]): MabrSession[] {
  return sessions.flatMap(({ mabr, announcedBy, bearerInactive, cancelledUntilMs }) =>
    mabr && announcedBy === 'sach' && !bearerInactive && cancelledUntilMs === undefined ? mabr : [],
  );
}

export class MabrPublisher {
  private readonly entries = new ServiceEntries(({ sessions }) => mabrSessionsOf(sessions));

  constructor(
    private readonly spool: Spool,
    private readonly settings: Settings,
  ) {}

  /** The caller holds the announcement lock. */
  async publish(change: UnitOfWork): Promise<void> {
    if (!mabrEndpointOf(this.settings)) return change.announcements.deleteBundle(MABR_ID);
    const bytes = Buffer.from(writeGatewayConfiguration((await this.entries.load(change)).flat()));
    const content = await keepDocument(this.spool, change, Readable.from([bytes]));
    const encoded = await keepDocument(this.spool, change, Readable.from([bytes]).pipe(createGzip()));
    await change.announcements.setBundle({
      id: MABR_ID,
      contentType: MABR_CONTENT_TYPE,
      content,
      encoded,
      gzip: false,
      withdrawn: [],
    });
    change.air(MABR_ID);
  }
}
