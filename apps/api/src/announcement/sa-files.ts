// The SA file of a session that its provider announces itself (TS 29.116 table 5.2.2.1-1).
import { writeBundle } from '@bmsc/announcement';
import { announcedFragments, AnnouncementRow, SessionRow, Store, type ProviderRow } from '@bmsc/platform';
import { Problem } from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';
import { notFound, toId } from '../http/ids';
import { findService } from '../services/find-service';
import { Announcer } from './announcer';

export interface SaFile {
  contentType: string;
  body: Buffer;
}

@Injectable()
export class SaFiles {
  constructor(
    private readonly store: Store,
    private readonly announcer: Announcer,
  ) {}

  async read(provider: ProviderRow, serviceName: string, sessionId: string): Promise<SaFile> {
    const { db } = this.store;
    const { id: serviceId, config } = await findService(db, provider, serviceName);
    if (config.announcedBy === 'sach') {
      throw new Problem(404, 'The service is announced on the SACH; only the mode "Content Provider" has an SA file.');
    }
    const session = await db.findOneBy(SessionRow, { serviceId, id: toId(sessionId) });
    await this.announcer.caughtUp(serviceId);
    const announcement = await db.findOneBy(AnnouncementRow, { serviceId });
    if (!announcement?.sessions.some(({ id }) => id === toId(sessionId))) {
      if (!session) throw notFound('session', sessionId);
      throw new Problem(409, `The session is not being announced; its state is "${session.state}".`);
    }
    return writeBundle(announcedFragments(announcement));
  }
}
