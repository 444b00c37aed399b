// The rules that hold for every packet session.
import { refuse } from '../../types/refusal';
import type { SessionConfig } from '../../types/session';
import { LEAST_PROTECTED_DELAY_MS, type PacketSetup } from './setup';

/** Packet flows are protected only on request, because a plain player cannot read them then. */
export function asksForFec({ fec, profile }: SessionConfig): boolean {
  return fec.scheme ? fec.scheme !== 'none' : fec.redundancyPercent !== undefined && profile !== '5g-mag';
}

export function checkPackets(config: SessionConfig, setup: PacketSetup): void {
  const { packetIngest, fec, maxDelayMs = Infinity } = config;
  for (const name of ['sender', 'group'] as const) {
    if (!packetIngest?.[name] || (packetIngest.security === 'none' && setup.input.kind === 'ports')) continue;
    throw refuse(`packetIngest.${name}`, 'needs security "none", and a session whose provider sends the packets');
  }
  if (!asksForFec(config)) return;
  const field = fec.sdp ? 'fec.sdp' : 'fec';
  if (setup.forward) throw refuse(field, 'needs the Proxy mode: Forward-only leaves the packets as they are');
  if ((fec.scheme ?? 'raptor') !== 'raptor') throw refuse(field, 'must be Raptor, or none, for packet flows');
  if (maxDelayMs < LEAST_PROTECTED_DELAY_MS) {
    throw refuse('maxDelay', `must be at least ${LEAST_PROTECTED_DELAY_MS} ms with FEC, or set no limit`);
  }
}
