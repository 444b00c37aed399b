// The resources of xMB-C as a provider gets and sets them.
import type { EventName } from '@bmsc/model';
import type { NotificationOf, PushedFileView, ReportView, ServiceView, SessionView } from '@bmsc/xmb-format';

/** The id of a session, a notification or a report. Answers give it as text, and it is a whole number. */
export type Id = number | string;

/** Answers give these as RFC 3339 text. */
type TextTime =
  | 'start-time'
  | 'end-time'
  | 'file-earliest-fetch-time'
  | 'file-latest-fetch-time'
  | 'target-reception-completion-time';

/** Any of the properties; null resets one. Every time may be given in Unix seconds. */
export type Update<Resource> = Resource extends (infer Entry)[]
  ? Update<Entry>[]
  : Resource extends object
    ? { [Name in keyof Resource]?: Update<Resource[Name]> | (Name extends TextTime ? number : never) | null }
    : Resource;

/** An answer always has these. */
type With<Resource, Names extends keyof Resource> = Resource & Required<Pick<Resource, Names>>;

export type Service = With<ServiceView, 'id' | 'service-id' | 'service-class' | 'pull-notification-url'>;
export type ServiceUpdate = Update<ServiceView>;

export type Session = With<SessionView, 'id' | 'session-state' | 'session-start' | 'qoe-report-url'> & {
  'x-bmsc': { bearer: With<SessionView['x-bmsc']['bearer'], 'address' | 'port'> };
};
export type SessionUpdate = Update<SessionView>;

export type NotificationName = EventName;

/** Testing `message-name` tells the keys of `message-information` (TS 29.116 table 5.2.4.1-2). */
export type Notification<Name extends NotificationName = NotificationName> = NotificationOf<Name>;

export type PushedFile = PushedFileView;

export type Report = ReportView;

/** Undefined unless the session takes pushes. */
export const pushUrlOf = (session: Session): string | undefined =>
  (session['files-session'] ?? session['application-session'])?.['push-url'] || undefined;
