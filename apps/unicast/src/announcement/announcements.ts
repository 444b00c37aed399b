// Reads the stored announcement for receivers.
import { AnnouncementRow, MBS_ANNOUNCEMENT_PATH, SACH_ID, SachRow, type StoredFragment } from '@bmsc/platform';
import { Injectable } from '@nestjs/common';
import { Lookups } from '../limits/lookups';

/** The services with the lowest ids come first; the bundle has them all. */
const MAX_SERVICES = 1000;

const COLUMNS = { id: 'service_id', uri: 'uri', serviceClass: "config ->> 'serviceClass'" };
export type ServiceKey = keyof typeof COLUMNS;

@Injectable()
export class Announcements {
  constructor(private readonly lookups: Lookups) {}

  bundle(channelId: number): Promise<SachRow | null> {
    return this.lookups.read(['sach', channelId], (db) => db.findOneBy(SachRow, { id: channelId }));
  }

  bootstrap(): Promise<AnnouncementRow | null> {
    return this.lookups.read(['bootstrap'], (db) => db.findOneBy(AnnouncementRow, { serviceId: SACH_ID }));
  }

  /** The fragment of that name of each 5G service whose `key` has the value. */
  async mbsFragments(key: ServiceKey, value: string | number, name: string): Promise<StoredFragment[]> {
    // PostgreSQL's text cannot hold a zero, so no service has one.
    if (String(value).includes('\0')) return [];
    const rows = await this.lookups.read(['fragments', key, value, name], (db) =>
      db.query<{ fragment: StoredFragment }[]>(
        `SELECT fragment FROM announcements JOIN services ON id = service_id, jsonb_array_elements(fragments) AS fragment
         WHERE mbs AND on_sach AND ${COLUMNS[key]} = $1 AND fragment ->> 'location' LIKE '%' || $2 || service_id || '/%'
           AND right(fragment ->> 'location', length($3)) = $3
         ORDER BY service_id LIMIT ${MAX_SERVICES}`,
        [value, `/${MBS_ANNOUNCEMENT_PATH}/`, `/${name}`],
      ),
    );
    return rows.map(({ fragment }) => fragment);
  }
}
