// How a session of any type goes onto its bearer.
import type { FlowSettings } from '@bmsc/bearer';
import { type BearerRow, sessionOutputs, type SessionRow, type Settings } from '@bmsc/platform';

export function flowSettings(session: SessionRow, bearer: BearerRow, settings: Settings): FlowSettings {
  const { id, address, port, wireKbps: wireRateKbps, dscp } = bearer;
  const { channel } = session.config;
  const outputs = sessionOutputs(session.config, settings);
  return { bearer: String(id), address, port, wireRateKbps, dscp: dscp ?? undefined, channel, outputs };
}
