// Refuses a conversion that cannot apply to its session.
import { firstConflict, streamSourceOf, TranscodeError, type Medium } from '@bmsc/transcoding';
import { refuse } from '../types/refusal';
import type { SessionConfig } from '../types/session';
import type { PacketSetup } from './packets/setup';

export const mediumOf = ({ type }: SessionConfig): Medium => (type === 'Files' ? 'file' : 'stream');

export function checkTranscode(config: SessionConfig, packets: PacketSetup | undefined): void {
  const options = config.transcode;
  if (!options) return;
  if (packets?.forward) {
    throw refuse('transcode', 'cannot apply to Forward-only, whose IP packets go on air untouched; use Proxy');
  }
  const conflict = firstConflict(options, mediumOf(config));
  if (conflict) throw refuse(['transcode', conflict[0]], conflict[1]);
  try {
    if (packets?.template) streamSourceOf(packets.template, options);
  } catch (error) {
    throw error instanceof TranscodeError ? refuse('transcode', `cannot apply: ${error.message}`) : error;
  }
}
