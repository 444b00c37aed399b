// The URL of a session resource, by which `resource-sharing-id` names one (TS 29.116 table 5.1.1-1).
import { field, type SessionRef } from '@bmsc/model';
import { XMB_ROOT } from '../root';

const SESSION_PATH = /\/services\/(\d{1,9})\/sessions\/(\d{1,9})\/?$/;

export const sessionPath = ({ serviceId, sessionId }: SessionRef): string =>
  `${XMB_ROOT}/services/${serviceId}/sessions/${sessionId}`;

/** The host does not count, since a BM-SC has many names. */
export function readSessionUrl(url: string): SessionRef | undefined {
  const [, service, session] = SESSION_PATH.exec(url) ?? [];
  return service ? { serviceId: Number(service), sessionId: Number(session) } : undefined;
}

export const sessionUrlOrEmpty = field
  .text()
  .trim()
  .refine(
    (url) => url === '' || readSessionUrl(url) !== undefined,
    field.wanted(`the URL of a session, which ends like "${sessionPath({ serviceId: 3, sessionId: 2 })}"`),
  );
