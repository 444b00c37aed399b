// Applies the rules that span several fields to the session that a face wants.
import { normalizeMbs } from '../mbs/rules';
import { refuse } from '../types/refusal';
import type { System } from '../types/service';
import type { SessionChange, SessionConfig } from '../types/session';
import { checkPackets } from './packets/rules';
import { checkNotFed } from './push-mode';
import { checkReception } from './reception-rules';
import { checkSchedule } from './schedule';
import { packetSetupOf, rulesOf } from './session-types';
import { normalizeTimes } from './times';
import { checkTranscode } from './transcode-rules';
import type { CurrentSession, NormalizedSession } from './type-rules';

/** With no current session, gives a new one. */
export function normalizeSession(
  current: CurrentSession | undefined,
  change: SessionChange,
  nowSeconds: number,
  system: System = 'mbms',
): NormalizedSession {
  const keepsType = current?.config.type === change.config.type;
  if (current && !keepsType) checkNotFed('type', current);
  const config = normalizeMbs(
    { ...change.config, ...normalizeTimes(change, current, nowSeconds) },
    current?.config,
    system,
  );
  // A session can be cut short whatever it had planned.
  if ((config.stopSeconds ?? Infinity) > nowSeconds) checkSchedule(config);
  checkProfile(config);
  checkReception(config);
  const packets = packetSetupOf(config);
  if (packets) checkPackets(config, packets);
  checkTranscode(config, packets);
  return rulesOf(config.type).normalize({ config, fileList: change.fileList }, keepsType ? current : undefined);
}

function checkProfile({ profile, fec, contentEncoding }: SessionConfig): void {
  if (profile !== '5g-mag') return;
  if ((fec.scheme ?? 'none') !== 'none')
    throw refuse('fec.scheme', 'must be "none" under the 5g-mag profile; the 3gpp profile has FEC');
  if (contentEncoding === 'gzip') throw refuse('contentEncoding', 'must be "identity" under the 5g-mag profile');
}
