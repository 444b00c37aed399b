// The error for text that cannot be decoded, or XML that is malformed or refused.

export class XmlError extends Error {
  override readonly name = 'XmlError';
}

const MAX_QUOTED = 120;

/** The start of a value, which reads the same in JSON as far as it is quoted. The rest could be megabytes. */
function startOf(value: unknown, room = { values: MAX_QUOTED }): unknown {
  room.values--;
  if (typeof value === 'string') return value.slice(0, MAX_QUOTED);
  if (typeof value !== 'object' || value === null || 'toJSON' in value) return value;
  const kept: [string, unknown][] = [];
  for (const key of Object.keys(Array.isArray(value) ? value.slice(0, MAX_QUOTED) : value)) {
    if (room.values < 0) break;
    kept.push([key, startOf((value as Record<string, unknown>)[key], room)]);
  }
  return Array.isArray(value) ? kept.map(([, entry]) => entry) : Object.fromEntries(kept);
}

/** Shows a stranger's value in a message: short, and on one line. */
export function quote(value: unknown): string {
  const cut = (text: string): string => (text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text);
  return typeof value === 'string' ? JSON.stringify(cut(value)) : cut(JSON.stringify(startOf(value)) ?? 'nothing');
}
