// A list that stops judging its entries once it has as many faults as a refusal reports.
import { z } from 'zod';

export const MAX_REPORTED = 20;

type Payload = z.core.ParsePayload;

/** To all that looks into a schema, it is zod's own array. */
const BoundedList = z.core.$constructor<z.ZodArray>('BoundedList', (list, definition) => {
  z.ZodArray.init(list, definition);
  const parseWhole = list._zod.parse.bind(list._zod);
  const caps = z.core.util.sizeCaps(definition.checks);
  list._zod.parse = (payload, context) => {
    const entries: unknown = payload.value;
    if (!Array.isArray(entries) || caps.some(([most]) => entries.length > most)) return parseWhole(payload, context);
    const judged: unknown[] = (payload.value = []);
    for (let index = 0; index < entries.length; index++) {
      if (payload.issues.length >= MAX_REPORTED) return { ...payload, aborted: true };
      const entry = definition.element._zod.run({ value: entries[index] as unknown, issues: [] }, context) as Payload;
      payload.issues.push(...z.core.util.prefixIssues(index, entry.issues));
      judged.push(entry.value);
    }
    return payload;
  };
});

export function boundedList<Item extends z.ZodType>(element: Item, error: z.core.$ZodErrorMap): z.ZodArray<Item> {
  return new BoundedList({ type: 'array', element, error }) as z.ZodArray<Item>;
}
