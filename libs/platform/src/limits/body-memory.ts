// Bounds the memory that the bodies of one account's requests hold together.
import type { IncomingMessage } from 'node:http';
import { tooMany } from './account';

const MAX_HELD_BYTES = 64 * 2 ** 20;

const holdings = new WeakMap<IncomingMessage, { account: { heldBytes: number }; bytes: number }>();

/** Gives the function that frees what the request has come to hold. */
export function countBodyAgainst(account: { heldBytes: number }, request: IncomingMessage): () => void {
  const holding = { account, bytes: 0 };
  holdings.set(request, holding);
  return () => {
    holdings.delete(request);
    account.heldBytes -= holding.bytes;
  };
}

/** Does nothing for a message that is counted against nobody. */
export function holdBytes(message: IncomingMessage, bytes: number): void {
  const holding = holdings.get(message);
  if (!holding) return;
  if (holding.account.heldBytes + bytes > MAX_HELD_BYTES) {
    throw tooMany(`The bodies of your requests in progress would hold more than ${MAX_HELD_BYTES} bytes of memory.`);
  }
  holding.account.heldBytes += bytes;
  holding.bytes += bytes;
}
