// Applies the rules that span several fields to the session that a face wants.
import { settleMbs } from '../mbs/rules';
import { refuse } from '../types/refusal';
import type { System } from '../types/service';
import type { SessionChange, SessionConfig } from '../types/session';
import { checkPackets } from './packets/rules';
import { checkNotFed } from './push-mode';
import { checkReception } from './reception-rules';
import { checkSchedule } from './schedule';
import { packetSetupOf, rulesOf } from './session-types';
import { settleTimes } from './times';
import { checkTranscode } from './transcode-rules';
import type { CurrentSession, SettledSession } from './type-rules';

/** With no current session, gives a new one. */
export function settleSession(
  current: CurrentSession | undefined,
  change: SessionChange,
  nowSeconds: number,
  system: System = 'mbms',
): SettledSession {
  const keepsType = current?.config.type === change.config.type;
  if (current && !keepsType) checkNotFed('type', current);
  const config = settleMbs({ ...change.config, ...settleTimes(change, current, nowSeconds) }, current?.config, system);
  // A session can be cut short whatever it had planned.
  if ((config.stopSeconds ?? Infinity) > nowSeconds) checkSchedule(config);
  checkProfile(config);
  checkReception(config);
  const packets = packetSetupOf(config);
  if (packets) checkPackets(config, packets);
  checkTranscode(config, packets);
  return rulesOf(config.type).settle({ config, fileList: change.fileList }, keepsType ? current : undefined);
}

function checkProfile({ profile, fec, contentEncoding }: SessionConfig): void {
  if (profile !== '5g-mag') return;
  if ((fec.scheme ?? 'none') !== 'none') throw refuse('fec.scheme', 'must be "none" under the 5g-mag profile');
  if (contentEncoding === 'gzip') throw refuse('contentEncoding', 'must be "identity" under the 5g-mag profile');
}
