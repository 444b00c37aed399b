// Turns a zod schema into the JSON Schema of an answer or of a request, as generators of clients need them.
import { z } from 'zod';

export type JsonSchema = z.core.JSONSchema.BaseSchema;

function adjust({ zodSchema, jsonSchema }: { zodSchema: z.core.$ZodType; jsonSchema: JsonSchema }): void {
  const checks = zodSchema._zod.def.checks ?? [];
  // These patterns would refuse what we take: JSON Schema has no flag `i`, and that of a time allows no offset.
  const hasFlags = checks.some(({ _zod: { def } }) => 'pattern' in def && (def.pattern as RegExp).flags);
  if (hasFlags || jsonSchema.format === 'date-time') delete jsonSchema.pattern;
  // The meta key of a member that we read only to learn that an answer was sent back.
  if (jsonSchema.sentBack) jsonSchema.readOnly = true;
  delete jsonSchema.sentBack;
}

export function toJsonSchema(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
  // As text, so that a schema that is used twice can be changed in one place alone.
  const json = JSON.parse(JSON.stringify(z.toJSONSchema(schema, { io, override: adjust }))) as JsonSchema;
  delete json.$schema;
  return json;
}

export const membersOf = ({ properties = {} }: JsonSchema): [string, JsonSchema][] =>
  Object.entries(properties as Record<string, JsonSchema>);

/** Visits a schema and all within it, the innermost first. `inList` is set at and below a list's entries. */
export function visit(schema: JsonSchema, act: (schema: JsonSchema, inList: boolean) => void, inList = false): void {
  const { items, anyOf = [], oneOf = [], allOf = [] } = schema;
  if (typeof items === 'object' && !Array.isArray(items)) visit(items, act, true);
  for (const part of [...anyOf, ...oneOf, ...allOf, ...membersOf(schema).map(([, member]) => member)])
    visit(part, act, inList);
  act(schema, inList);
}

function setRequired(schema: JsonSchema, names: string[]): void {
  if (names.length > 0) schema.required = names;
  else delete schema.required;
}

function dropMembers(schema: JsonSchema, keyword: 'readOnly' | 'writeOnly'): void {
  for (const [name, member] of membersOf(schema)) if (member[keyword]) delete schema.properties![name];
}

/** A member is required if it has a default, or if its schema has the meta key `alwaysShown`. */
export function answerSchema(schema: z.ZodType): JsonSchema {
  const json = toJsonSchema(schema, 'output');
  visit(json, (part) => {
    dropMembers(part, 'writeOnly');
    const shown = membersOf(part).filter(([name, member]) => member.alwaysShown || part.required?.includes(name));
    setRequired(
      part,
      shown.map(([name]) => name),
    );
  });
  visit(json, (part) => delete part.alwaysShown);
  return json;
}

/** Generated clients send a schema's defaults, which in an update would overwrite what the caller has not named. */
function moveDefaultToDescription(schema: JsonSchema): void {
  const value = JSON.stringify(schema.default) as string | undefined;
  delete schema.default;
  if (value && value !== '{}') schema.description = `${schema.description ?? ''} By default ${value}.`.trim();
}

function allowNull(schema: JsonSchema): void {
  if (typeof schema.type === 'string') {
    Object.assign(schema, { type: [schema.type, 'null'] }, schema.enum && { enum: [...schema.enum, null] });
  } else if (schema.anyOf?.every(({ type }) => type !== 'null')) schema.anyOf.push({ type: 'null' });
}

/** `Creation` and `Update` are JSON in which null resets a member. An update is merged, except into lists. */
export type RequestKind = 'Creation' | 'Update' | 'Form';

export function requestSchema(schema: z.ZodType, kind: RequestKind): JsonSchema {
  const json = toJsonSchema(schema, 'input');
  visit(json, (part, inList) => {
    dropMembers(part, 'readOnly');
    moveDefaultToDescription(part);
    delete part.alwaysShown;
    const isRequired = (name: string): boolean => part.required?.includes(name) ?? false;
    if (kind !== 'Form') for (const [name, member] of membersOf(part)) if (!isRequired(name)) allowNull(member);
    const names = membersOf(part).map(([name]) => name);
    setRequired(part, kind === 'Update' && !inList ? [] : names.filter(isRequired));
  });
  return json;
}
