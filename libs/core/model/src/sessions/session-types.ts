// The rules of each session type, and what follows from them for any session.
import type { Entitlement } from '../access/entitlement';
import { manifestUrlOf } from '../mbs/rules';
import type { Fault } from '../types/refusal';
import type { SessionConfig, SessionType } from '../types/session';
import { APPLICATION_RULES } from './application/rules';
import { FILES_RULES } from './files/rules';
import type { PacketSetup } from './packets/setup';
import { STREAMING_RULES } from './streaming/rules';
import { TRANSPORT_RULES } from './transport/rules';
import type { TypeRules } from './type-rules';

const RULES: { [Type in SessionType]: TypeRules<Type> } = {
  Files: FILES_RULES,
  Application: APPLICATION_RULES,
  Streaming: STREAMING_RULES,
  'Transport-Mode': TRANSPORT_RULES,
};

export const rulesOf = (type: SessionType): TypeRules => RULES[type];

/** Undefined for a session that sends objects. */
export function packetSetupOf(config: SessionConfig): PacketSetup | undefined {
  return rulesOf(config.type).packets?.(config);
}

/** Why a session may not take packets that nothing authenticates, if it would and may not. */
export function plainUdpRefusal(config: SessionConfig, entitlement: Entitlement): Fault | undefined {
  const setup = packetSetupOf(config);
  if (!setup || entitlement['allow-udp']) return undefined;
  const { kind } = setup.input;
  const isPlain = kind === 'ports' ? config.packetIngest?.security === 'none' : kind === 'multicast';
  const reason = 'asks for plain UDP, and your entitlement lacks allow-udp';
  return isPlain ? { field: kind === 'ports' ? 'packetIngest.security' : setup.inputField, reason } : undefined;
}

/**
 * The URL of the manifest, entry point or SDP without which an MBMS session does not start (TS 29.116 6.2.3, 6.3.3, 6.4
 * and 6.5). TS 29.581 has no such rule for a 5G one.
 */
export function startingSourceOf(config: SessionConfig): string | undefined {
  if (config.mbs) return undefined;
  const input = packetSetupOf(config)?.input;
  if (input) return input.kind === 'rtsp' || input.kind === 'multicast' ? input.url || undefined : undefined;
  return config.ingest === 'pull' ? (config.entryPoint?.url ?? (manifestUrlOf(config) || undefined)) : undefined;
}
