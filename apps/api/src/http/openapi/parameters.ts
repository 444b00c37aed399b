// The parameters of a route: those of its path, its query and its headers.
import { XMB_ROOT } from '@bmsc/xmb-format';
import { toJsonSchema, type JsonSchema } from './json-schema';
import type { Route } from './routes';

const TEXT: JsonSchema = { type: 'string' };
/** Answers give some ids as numbers and others as text (TS 29.116 Annex B), and a client passes on either. */
const ID: JsonSchema = { anyOf: [{ type: 'integer' }, { type: 'string', pattern: '^\\d+$' }] };
const SERVICE: JsonSchema = { anyOf: [{ type: 'integer' }, TEXT] };

/** By the collection that a path parameter chooses from. Any other is a name. */
const MEMBER_OF: Partial<Record<string, { description: string; schema: JsonSchema }>> = {
  services: { description: "The service's id, or its service-id.", schema: SERVICE },
  sessions: { description: "The session's id.", schema: ID },
  push: { description: "The session's id.", schema: ID },
  notifications: { description: "The notification's id.", schema: ID },
  reports: { description: "The report's id.", schema: ID },
  bearers: { description: "The bearer's id; 0 is the announcement channel.", schema: { type: 'integer' } },
};

const ID_IN_QUERY: Partial<Record<string, JsonSchema>> = { service: SERVICE, session: ID, after: ID, before: ID };

const PREFER = {
  name: 'Prefer',
  in: 'header',
  description: 'With handling=strict (RFC 7240), an unknown property is refused and not ignored.',
  schema: { type: 'string', enum: ['handling=strict', 'handling=lenient'] },
};

function inPath(path: string): object[] {
  return [...path.matchAll(/(?<=([^/]*)\/)\{(\w+)\}/g)].map(([, collection, name]) => ({
    name,
    in: 'path',
    required: true,
    ...(MEMBER_OF[collection] ?? { schema: TEXT }),
  }));
}

export function parametersOf({ path, description }: Route): object[] {
  const { query, headers = {}, body } = description ?? {};
  const { properties = {}, required = [] } = query ? toJsonSchema(query, 'input') : {};
  const inQuery = Object.entries(properties as Record<string, JsonSchema>).map(([name, own]) => {
    const { description: meaning, ...schema } = own;
    return {
      name,
      in: 'query',
      description: meaning,
      required: required.includes(name),
      schema: ID_IN_QUERY[name] ?? schema,
    };
  });
  const inHeaders = Object.entries(headers)
    .filter(([name]) => name !== PREFER.name)
    .map(([name, meaning]) => ({ name, in: 'header', description: meaning, schema: TEXT }));
  return [...inPath(path), ...inQuery, ...inHeaders, ...(body && path.startsWith(XMB_ROOT) ? [PREFER] : [])];
}
