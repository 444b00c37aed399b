// The rules of a session's filter, caching and repair servers that span several properties.
import { invalid } from '../problem';
import type { SessionProperties } from './session';

export function checkReception({ 'x-bmsc': own, 'session-type': type }: SessionProperties): void {
  const { start = 0, stop = Infinity } = own.filter ?? {};
  if (stop <= start) throw invalid('x-bmsc.filter.stop', `must lie after its start, which is ${start}`);
  if (own.caching && type !== 'Files' && type !== 'Application') {
    throw invalid('x-bmsc.caching', 'is for Files and Application sessions: packets are not cached');
  }
  if (own.repair?.servers?.every((server) => !server.symbols)) {
    throw invalid(
      'x-bmsc.repair.servers',
      'must have a server of symbols, which all receivers can ask; null gives the default',
    );
  }
  const idle = own.repair?.servers?.findIndex((server) => !server.symbols && !server['byte-ranges']) ?? -1;
  if (idle >= 0) throw invalid(`x-bmsc.repair.servers[${idle}]`, 'must give symbols, byte-ranges or both');
}
