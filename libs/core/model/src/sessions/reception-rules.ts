// The rules of a session's filter, reports and repair servers that span several fields.
import { refuse } from '../types/refusal';
import type { SessionConfig } from '../types/session';

export function checkReception(config: SessionConfig): void {
  const { filter = {}, repair, receptionReporting, qoeMetrics } = config;
  const { startSeconds = 0, stopSeconds = Infinity } = filter;
  if (stopSeconds <= startSeconds) throw refuse('filter.stop', `must lie after its start, which is ${startSeconds}`);
  const type = receptionReporting?.type ?? 'StaR';
  if (qoeMetrics.length > 0 && !type.startsWith('StaR')) {
    throw refuse('receptionReporting.type', `must be StaR, StaR-all or StaR-only to carry QoE metrics, not ${type}`);
  }
  if (repair?.servers?.every((server) => !server.symbols)) {
    throw refuse(
      'repair.servers',
      'must have a server of symbols, which all receivers can ask; null gives the default',
    );
  }
  if (repair?.broadcastAfter !== undefined && config.type !== 'Files') {
    throw refuse('repair.broadcastAfter', `is for Files sessions, and this one is ${config.type}`);
  }
  const idle = repair?.servers?.findIndex((server) => !server.symbols && !server.byteRanges) ?? -1;
  if (idle >= 0) throw refuse(['repair.servers', idle], 'must give symbols, byte ranges or both');
}
