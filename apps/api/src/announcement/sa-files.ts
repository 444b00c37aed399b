// The SA file of a session that its provider announces itself (TS 29.116 table 5.2.2.1-1).
import { writeBundle, type BundleFile } from '@bmsc/announcement';
import { announcerOf, offersSaFiles, Problem } from '@bmsc/model';
import { announcedFragments, Store, type AnnouncedSession, type AnnouncementRow, type ProviderRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { notFound, toId } from '../http/ids';
import { findService } from '../sessions/services/find-service';
import { Announcer } from './announcer';

export interface SaFile extends BundleFile {
  name: string;
}

/** TS 26.346 L.2.3: compressed. That annex does not hold for 5G, and 5G-MAG reads no gzip. */
function writeSaFile(announcement: AnnouncementRow, { id, saFile, mbs, profile }: AnnouncedSession): SaFile {
  const own = announcement.fragments.filter(({ location }) => saFile?.includes(location));
  const fragments = announcedFragments({ ...announcement, fragments: own });
  const gzip = !mbs && profile !== '5g-mag';
  const name = `session-${id}.multipart`;
  return { ...writeBundle(fragments, { gzip, name }), name: gzip ? `${name}.gzip` : name };
}

@Injectable()
export class SaFiles {
  constructor(
    private readonly store: Store,
    private readonly announcer: Announcer,
  ) {}

  /** A session that was deleted has one for as long as it is announced as cancelled. */
  async read(provider: ProviderRow, serviceName: string, sessionId: string): Promise<SaFile> {
    const { store } = this;
    const { id: serviceId, config, features } = await findService(store, provider, serviceName);
    const session = await store.sessions.findOwn({ serviceId }, toId(sessionId));
    if (session && announcerOf(config, session.config) === 'sach') {
      throw new Problem(
        404,
        'The session is announced on the SACH; only one that its provider announces has an SA file.',
      );
    }
    if (!offersSaFiles(features)) {
      throw new Problem(403, 'An SA file needs the feature SaProfile, which the service has not negotiated.');
    }
    await this.announcer.caughtUp(serviceId);
    const announcement = await store.announcements.find(serviceId);
    const announced = announcement?.sessions.find(({ id, saFile }) => saFile && id === toId(sessionId));
    if (announcement && announced) return writeSaFile(announcement, announced);
    if (!session) throw notFound('session', sessionId);
    throw new Problem(409, `The session is not being announced; its state is "${session.state}".`);
  }
}
