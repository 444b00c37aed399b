// Resolves a provider's host name within a deadline. The system's lookup cannot be cancelled: it is left to end by itself.
import { lookup } from 'node:dns/promises';
import { addAbortListener } from 'node:events';
import type { Resolver } from './host-policy';

export const systemResolver: Resolver = async (hostname) =>
  (await lookup(hostname, { all: true })).map(({ address }) => address);

export function lookUpWithin(
  hostname: string,
  withinMs: number,
  signal: AbortSignal,
  resolver = systemResolver,
): Promise<string[]> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const giveUp = (error: Error): void => {
      tidy();
      reject(error);
    };
    const timer = setTimeout(() => giveUp(new Error(`the lookup of ${hostname} took too long`)), withinMs);
    // Not AbortSignal.any, which in Node 20 leaves an entry in a long-lived signal for each call.
    const listener = addAbortListener(signal, () => giveUp(signal.reason as Error));
    const tidy = (): void => {
      clearTimeout(timer);
      listener[Symbol.dispose]();
    };
    resolver(hostname).finally(tidy).then(resolve, reject);
  });
}
