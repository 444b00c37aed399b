// Who announces a service or a session.
import { field, type Announcer } from '@bmsc/model';

const MODES = ['SACH', 'Content Provider'] as const;
type Mode = (typeof MODES)[number];

export const announcementMode = field.choice(MODES);

export const readAnnouncer = (mode: Mode): Announcer => (mode === 'SACH' ? 'sach' : 'provider');
export const writeAnnouncer = (announcer: Announcer): Mode => (announcer === 'sach' ? 'SACH' : 'Content Provider');
