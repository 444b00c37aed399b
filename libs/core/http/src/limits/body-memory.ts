// Bounds the memory that the bodies of one account's requests hold together, and that of its unread answers.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { tooMany } from './account';

const MAX_HELD_BYTES = 64 * 2 ** 20;
const MAX_UNREAD_BYTES = 64 * 2 ** 20;
const SMALL_ANSWER_BYTES = 65_536;

const holdings = new WeakMap<IncomingMessage, { account: { heldBytes: number }; bytes: number }>();

export function countBodyAgainst(account: { heldBytes: number }, request: IncomingMessage): void {
  holdings.set(request, { account, bytes: 0 });
}

export function freeBody(request: IncomingMessage): void {
  const holding = holdings.get(request);
  if (holding) holding.account.heldBytes -= holding.bytes;
  holdings.delete(request);
}

/** Does nothing for a message that is counted against nobody. */
export function holdBytes(message: IncomingMessage, bytes: number): void {
  const holding = holdings.get(message);
  if (!holding) return;
  if (holding.account.heldBytes + bytes > MAX_HELD_BYTES) {
    // At once, or the other requests would be refused too while this one winds up.
    freeBody(message);
    throw tooMany(`The bodies of your requests in progress would hold more than ${MAX_HELD_BYTES} bytes of memory.`);
  }
  holding.account.heldBytes += bytes;
  holding.bytes += bytes;
}

/** Call it once the answer is written. It is too late for a refusal, so an answer that finds no room is cut off. */
export async function holdAnswer(
  account: { unreadBytes: number },
  response: ServerResponse,
  gone: Promise<void>,
): Promise<void> {
  const bytes = response.writableLength;
  if (bytes > SMALL_ANSWER_BYTES && account.unreadBytes > MAX_UNREAD_BYTES) response.req.socket.destroy();
  account.unreadBytes += bytes;
  await gone;
  account.unreadBytes -= bytes;
}
