// The ids in the paths of every API on the control port.
import { Problem, quote } from '@bmsc/model';

const MAX_ID = 2 ** 31 - 1;

/** Text that is no id gives 0, which no resource has. */
export function toId(text: string): number {
  return /^\d+$/.test(text) && Number(text) <= MAX_ID ? Number(text) : 0;
}

/** The same for notifications and reports, which are many more. */
export function toSerial(text: string): number {
  return /^\d{1,15}$/.test(text) ? Number(text) : 0;
}

export function notFound(what: string, id: string): Problem {
  return new Problem(404, `There is no ${what} ${quote(id)}.`);
}
