// The id of the request on whose behalf code runs, for the log.
import { AsyncLocalStorage } from 'node:async_hooks';

const requestIds = new AsyncLocalStorage<string | undefined>();

export function currentRequestId(): string | undefined {
  return requestIds.getStore();
}

/** With no id, for work that a request only sets off: its timers would carry that request's id for ever. */
export function onBehalfOf<Result>(requestId: string | undefined, work: () => Result): Result {
  return requestIds.run(requestId, work);
}
