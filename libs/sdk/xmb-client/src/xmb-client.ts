// A content provider's calls on xMB-C and xMB-U.
import type { Readable } from 'node:stream';
import type { Feature, ReportKind } from '@bmsc/model';
import type { ReportSummary } from '@bmsc/xmb-format';
import { Connection } from './connection';
import {
  pushUrlOf,
  type Id,
  type Notification,
  type PushedFile,
  type Report,
  type Service,
  type ServiceUpdate,
  type Session,
  type SessionUpdate,
} from './resources';

/** The service's sessions may use only the features that it names. Naming none gives it all. */
export interface FeatureRequest {
  required?: Feature[];
  optional?: Feature[];
}

export interface ReportFilter {
  sessionId?: Id;
  type?: ReportKind;
  /** Only those with a higher id. */
  after?: Id;
}

export interface PushedFileFilter {
  /** Only those whose `file-status` is one of these. */
  statuses?: PushedFile['file-status'][];
  /** Only those with a higher id. */
  after?: Id;
}

export interface LongPoll {
  /** While there is no notification, the BM-SC holds its answer back for up to this long. */
  waitSeconds?: number;
  signal?: AbortSignal;
}

export interface PushOptions {
  contentType?: string;
  /** Receivers should have the file this long after its upload has ended. It then goes before others that can wait. */
  deadlineSeconds?: number;
}

/** With it, a property that the BM-SC does not know is refused; without it, ignored (TS 29.116 9.1). */
export const STRICT = { Prefer: 'handling=strict' };

const PAGE_ENTRIES = 1000;

type Query = Record<string, string | number | undefined>;

function query(parameters: Query): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
}

/** A page of fewer than `full` entries is the last. */
async function everyPage<Entry extends { id: string }>(
  after: Id,
  full: number,
  get: (page: { after: Id; limit: number }, isFirst: boolean) => Promise<Entry[]>,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (;;) {
    const page = await get({ after: entries.at(-1)?.id ?? after, limit: PAGE_ENTRIES }, entries.length === 0);
    entries.push(...page);
    if (page.length < full) return entries;
  }
}

/** `baseUrl` ends in /xmb/v1.0. Each refusal is thrown as an XmbError. */
export class XmbClient extends Connection {
  createService(properties: ServiceUpdate = {}, { required, optional }: FeatureRequest = {}): Promise<Service> {
    return this.call('POST', '/services', properties, {
      ...STRICT,
      ...(required && { '3gpp-Required-Features': required.join(', ') }),
      ...(optional && { '3gpp-Optional-Features': optional.join(', ') }),
    });
  }

  services(): Promise<Service[]> {
    return this.call('GET', '/services');
  }

  getService(serviceId: number): Promise<Service> {
    return this.call('GET', `/services/${serviceId}`);
  }

  updateService(serviceId: number, properties: ServiceUpdate): Promise<Service> {
    return this.call('PATCH', `/services/${serviceId}`, properties, STRICT);
  }

  async deleteService(serviceId: number): Promise<void> {
    await this.call('DELETE', `/services/${serviceId}`);
  }

  createSession(serviceId: number, properties: SessionUpdate = {}): Promise<Session> {
    return this.call('POST', `/services/${serviceId}/sessions`, properties, STRICT);
  }

  sessions(serviceId: number): Promise<Session[]> {
    return this.call('GET', `/services/${serviceId}/sessions`);
  }

  getSession(serviceId: number, sessionId: Id): Promise<Session> {
    return this.call('GET', `/services/${serviceId}/sessions/${sessionId}`);
  }

  updateSession(serviceId: number, sessionId: Id, properties: SessionUpdate): Promise<Session> {
    return this.call('PATCH', `/services/${serviceId}/sessions/${sessionId}`, properties, STRICT);
  }

  async deleteSession(serviceId: number, sessionId: Id): Promise<void> {
    await this.call('DELETE', `/services/${serviceId}/sessions/${sessionId}`);
  }

  /** Of one service or of all, oldest first, those with an id above `after`. */
  notifications(serviceId?: number, after: Id = 0, { waitSeconds, signal }: LongPoll = {}): Promise<Notification[]> {
    return everyPage(after, PAGE_ENTRIES, (page, isFirst) => {
      const parameters = { service: serviceId, ...page, wait: isFirst ? waitSeconds : undefined };
      return this.call('GET', `/notifications?${query(parameters)}`, undefined, undefined, signal);
    });
  }

  /** What receivers have reported on one service or on all, of every kind, oldest first. */
  reports(serviceId?: number, { sessionId, ...filter }: ReportFilter = {}): Promise<Report[]> {
    return this.reportsAt('/reports', { ...filter, service: serviceId, session: sessionId });
  }

  /** A service's consumption and reception reports (TS 29.116 5.2.3). QoE reports are under its sessions. */
  serviceReports(serviceId: number, filter: Omit<ReportFilter, 'sessionId'> = {}): Promise<Report[]> {
    return this.reportsAt(`/services/${serviceId}/reports`, filter);
  }

  sessionReports(serviceId: number, sessionId: Id, filter: Omit<ReportFilter, 'sessionId'> = {}): Promise<Report[]> {
    return this.reportsAt(`/services/${serviceId}/sessions/${sessionId}/reports`, filter);
  }

  reportSummary(serviceId: number, sessionId?: Id): Promise<ReportSummary> {
    return this.call('GET', `/services/${serviceId}/report-summary?${query({ session: sessionId })}`);
  }

  /** `path` is not encoded. A string in place of the options is the content type. */
  async push(
    session: Session,
    path: string,
    content: string | Uint8Array | Readable,
    options: string | PushOptions = {},
  ): Promise<void> {
    const pushUrl = pushUrlOf(session);
    if (!pushUrl) throw new Error(`Session ${session.id} has no push URL; set its ingest-mode to "Push".`);
    const url = pushUrl + path.split('/').map(encodeURIComponent).join('/');
    const body = typeof content === 'string' ? Buffer.from(content) : content;
    const { contentType, deadlineSeconds }: PushOptions =
      typeof options === 'string' ? { contentType: options } : options;
    await this.call('PUT', url, body, {
      ...(contentType && { 'Content-Type': contentType }),
      ...(deadlineSeconds !== undefined && { 'X-Bmsc-Deadline': String(deadlineSeconds) }),
    });
  }

  /** All the files in a session's push folder, oldest first. */
  pushedFiles(serviceId: number, sessionId: Id, { statuses, after = 0 }: PushedFileFilter = {}): Promise<PushedFile[]> {
    const path = `/services/${serviceId}/sessions/${sessionId}/pushed-files`;
    return everyPage(after, PAGE_ENTRIES, (page) =>
      this.call('GET', `${path}?${query({ status: statuses?.join(), ...page })}`),
    );
  }

  private reportsAt(path: string, { after = 0, ...filter }: Query): Promise<Report[]> {
    // A page of large reports ends early, so only an empty one is the last.
    return everyPage(after, 1, (page) => this.call('GET', `${path}?${query({ ...filter, ...page })}`));
  }
}
