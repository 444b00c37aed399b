// Divides a service's sessions between the SACH and its provider's SA files, and gathers the fragments of them all.
import type { Fragment, ScheduledFile } from '@bmsc/announcement';
import type { Environment } from '@bmsc/runtime';
import { locationPrefixOf, type AnnouncedSession, type ServiceRow } from '@bmsc/store';
import { describeService, type Description } from './descriptions';
import type { SachForm } from './sach-form';

/** Every service waits for the whole carousel, so none may fill it. */
const MAX_EDITION_BYTES = 1 << 20;
/** The SA files of a service are stored in one row. */
const MAX_SA_FILES_BYTES = 16 << 20;

/** Profile 1c has one delivery method, on one bearer (TS 26.346 L.2.5 and L.3A), so each session has its own file. */
export function describeEditions(
  service: ServiceRow,
  sessions: AnnouncedSession[],
  files: Map<number, ScheduledFile[]>,
  environment: Environment,
  form: SachForm,
): Description {
  const describe = (own: AnnouncedSession[], maxBytes: number, saFileOf?: number): Description => {
    const locationPrefix = locationPrefixOf(service, saFileOf, environment.urls.unicast);
    const isSaFile = saFileOf !== undefined;
    const edition = { locationPrefix, maxBytes, isSaFile, form: isSaFile ? ('gzip' as const) : form };
    return describeService(service, own, files, edition, environment);
  };
  const sach = describe(
    sessions.filter(({ announcedBy }) => announcedBy === 'sach'),
    MAX_EDITION_BYTES,
  );
  const byLocation = new Map<string, Description['fragments'][number]>(
    sach.fragments.map((one) => [one.location, one]),
  );
  const provided = sessions.filter(({ announcedBy }) => announcedBy === 'provider');
  const maxBytes = Math.min(MAX_EDITION_BYTES, MAX_SA_FILES_BYTES / provided.length);
  const keep = (fragment: Fragment): string => {
    // Sessions may share a manifest.
    if (!byLocation.has(fragment.location)) byLocation.set(fragment.location, { ...fragment, offSach: true });
    return fragment.location;
  };
  const withSaFiles = provided.map((session) => {
    const { fragments, sessions: described } = describe([session], maxBytes, session.id);
    return { ...described[0], saFile: fragments.map(keep) };
  });
  return { fragments: [...byLocation.values()], sessions: [...sach.sessions, ...withSaFiles] };
}
