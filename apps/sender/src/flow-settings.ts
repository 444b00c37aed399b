// How a session of any type goes onto its bearer.
import type { FlowSettings } from '@bmsc/bearer';
import { sessionOutputs } from '@bmsc/descriptions';
import type { Settings } from '@bmsc/runtime';
import type { BearerRow, SessionRow } from '@bmsc/store';

export function flowSettings(session: SessionRow, bearer: BearerRow, settings: Settings): FlowSettings {
  const { id, address, port, wireKbps: wireRateKbps, dscp } = bearer;
  const { channel } = session.config;
  const outputs = sessionOutputs(session.config, settings);
  return { bearer: String(id), address, port, wireRateKbps, dscp: dscp ?? undefined, channel, outputs };
}
