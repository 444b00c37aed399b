// Reads the stored announcement for receivers.
import { SACH_ID, type AnnouncementRow, type SachRow, type ServiceKey, type StoredFragment } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { Lookups } from '../limits/lookups';

/** The services with the lowest ids come first; the bundle has them all. */
const MAX_SERVICES = 1000;

@Injectable()
export class Announcements {
  constructor(private readonly lookups: Lookups) {}

  bundle(channelId: number): Promise<SachRow | null> {
    return this.lookups.read(['sach', channelId], (db) => db.announcements.findBundle(channelId));
  }

  bootstrap(): Promise<AnnouncementRow | null> {
    return this.lookups.read(['bootstrap'], (db) => db.announcements.find(SACH_ID));
  }

  ownFragment(serviceId: number, name: string): Promise<StoredFragment | undefined> {
    return this.lookups.read(['fragment', serviceId, name], (db) => db.announcements.ownFragment(serviceId, name));
  }

  /** The fragment of that name of each 5G service whose `key` has the value. */
  async mbsFragments(key: ServiceKey, value: string | number, name: string): Promise<StoredFragment[]> {
    // PostgreSQL's text cannot hold a zero, so no service has one.
    if (String(value).includes('\0')) return [];
    return this.lookups.read(['fragments', key, value, name], (db) =>
      db.announcements.mbsFragments(key, value, name, MAX_SERVICES),
    );
  }
}
