// What tests set on services and sessions: the client's names, with any word for a choice, since tests send wrong ones too.
import type { ServiceUpdate, SessionUpdate } from '@bmsc/xmb-client';

type AnyWord<Value> = Value extends string
  ? string
  : Value extends object
    ? { [Name in keyof Value]: AnyWord<Value[Name]> }
    : Value;

export type ServiceProperties = AnyWord<ServiceUpdate>;
export type SessionProperties = AnyWord<SessionUpdate>;
