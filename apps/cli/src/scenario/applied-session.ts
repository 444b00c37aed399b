// A session of a scenario, once the BM-SC has it.
import type { Session, XmbClient } from '@bmsc/xmb-client';
import { Resources } from './converge';
import type { SessionEntry } from './scenario';
import { sessionChoices } from './session-choices';

export interface AppliedSession {
  name: string;
  entry: SessionEntry;
  xmb: XmbClient;
  path: string;
  view: Session;
}

export const sessionsOf = (xmb: XmbClient): Resources<Session> => new Resources(xmb, sessionChoices);
