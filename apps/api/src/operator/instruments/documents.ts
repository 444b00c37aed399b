// What receivers are told of a bearer's sessions: their SDPs, and the announcement of their services.
import type { BearerDocuments } from '@bmsc/model';
import { Environment, type Settings } from '@bmsc/runtime';
import { SACH_ID, Store, type Repositories } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { handlerOf } from '../../sessions/session-types';

type Announced = Omit<BearerDocuments, 'fdts'>;

async function fragmentsOf(db: Repositories, serviceIds: number[]): Promise<Announced['announcement']> {
  const rows = await db.announcements.ofServices(serviceIds);
  return rows.flatMap(({ serviceId, fragments }) =>
    fragments.flatMap(({ location, contentType, version, text, encoding }) =>
      encoding ? [] : { 'service-res-id': serviceId, location, 'content-type': contentType, version, text },
    ),
  );
}

/** The announcement channel is described by the bootstrap. */
async function announcedOf(db: Repositories, settings: Settings, bearerId: number): Promise<Announced> {
  if (bearerId === SACH_ID) {
    const announcement = await fragmentsOf(db, [SACH_ID]);
    const sdps = announcement.filter((fragment) => fragment['content-type'] === 'application/sdp');
    return { sdps: sdps.map(({ text }) => ({ session: SACH_ID, text })), announcement };
  }
  const bearer = await db.bearers.find(bearerId);
  const sessions = await db.sessions.unendedOnBearer(bearerId);
  const serviceIds = sessions.map(({ serviceId }) => serviceId);
  const services = await db.services.withIds(serviceIds);
  const sdps = sessions.flatMap((session) => {
    const service = services.find(({ id }) => id === session.serviceId);
    const text = service && bearer && handlerOf(session).sdp({ service, session, bearer }, settings);
    return text ? { session: session.id, text } : [];
  });
  return { sdps, announcement: await fragmentsOf(db, serviceIds) };
}

@Injectable()
export class Documents {
  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
  ) {}

  announcedOf(bearerId: number): Promise<Announced> {
    return announcedOf(this.store, this.environment.settings, bearerId);
  }
}
