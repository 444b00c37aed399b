// The form of every refusal below the root of the Nmbstf API: the ProblemDetails of TS 29.571.
import { z } from 'zod';
import type { Problem } from '../problem';

export const NMBSTF_ROOT = '/nmbstf-distsession/v1';

export const problemDetailsSchema = z.object({
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  invalidParams: z.array(z.object({ param: z.string().describe('A JSON Pointer.'), reason: z.string() })).optional(),
});

function pointerOf(name: string): string {
  if (name.startsWith('/')) return name;
  const keys = name === 'body' ? [] : name.split(/[.[\]]+/).filter(Boolean);
  return keys.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

export function problemDetails(
  { status, message, invalidParams }: Problem,
  title: string,
): z.output<typeof problemDetailsSchema> {
  const params = invalidParams.map(({ name, reason }) => ({ param: pointerOf(name), reason }));
  return { title, status, detail: message, invalidParams: params.length > 0 ? params : undefined };
}
