// Turns what was thrown into the reason of a failure event.
import { types } from 'node:util';

export function reasonOf(thrown: unknown): string {
  return types.isNativeError(thrown) ? thrown.message : String(thrown);
}
