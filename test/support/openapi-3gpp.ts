// Checks JSON against the 3GPP OpenAPI files in ../shared, with ajv. Use it under `needs('shared')`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv, { type ErrorObject } from 'ajv';
import { parse } from 'yaml';
import type { Json } from './json';
import { SHARED } from './needs';

export type Direction = 'request' | 'response';

export const FORMATS = {
  'date-time': /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/,
  uuid: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
  uri: (text: string) => URL.canParse(text),
};
const documents = new Map<string, Json>();

export const describeErrors = (errors: ErrorObject[]) =>
  errors.map(({ instancePath, message, params }) => `${instancePath} ${message} ${JSON.stringify(params)}`);

function schemaAt(file: string, name: string) {
  if (!documents.has(file)) documents.set(file, parse(readFileSync(join(SHARED, 'specs/openapi', file), 'utf8')));
  const schema = documents.get(file).components.schemas[name];
  if (!schema) throw new Error(`${file} has no schema ${name}`);
  return schema;
}

/** One JSON Schema with all that `name` refers to. Only those files are read, as the folder lacks some others. */
function jsonSchema(file: string, name: string, direction: Direction, closed: boolean) {
  const definitions: Record<string, unknown> = {};
  const absent = direction === 'response' ? 'writeOnly' : 'readOnly';
  const refer = (inFile: string, to: string) => {
    const key = `${inFile}.${to}`;
    if (!(key in definitions)) {
      definitions[key] = true;
      definitions[key] = convert(schemaAt(inFile, to), inFile);
    }
    return { $ref: `#/definitions/${key}` };
  };
  const convert = (node: Json, inFile: string): Json => {
    if (Array.isArray(node)) return node.map((item) => convert(item, inFile));
    if (typeof node !== 'object' || node === null) return node;
    if (node.$ref) return refer(node.$ref.split('#')[0] || inFile, node.$ref.split('/').at(-1));
    const schema: Json = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, convert(value, inFile)]));
    if (!node.properties) return schema;
    // OpenAPI 3.0, Schema Object: a write-only property is neither sent nor required in a response, and vice versa.
    const hidden = Object.keys(node.properties).filter((key) => node.properties[key][absent]);
    hidden.forEach((key) => (schema.properties[key] = false));
    schema.required &&= schema.required.filter((key: string) => !hidden.includes(key));
    return closed ? { additionalProperties: false, ...schema } : schema;
  };
  return { allOf: [refer(file, name)], definitions };
}

/**
 * What is wrong with `value` as the schema `name` of `file`; empty if nothing is. Most 3GPP properties are optional,
 * so a misspelt one would pass: unless `closed` is false, a property that the schema lacks is a fault too.
 */
export function openApiFaults(
  file: string,
  name: string,
  value: unknown,
  { direction = 'response', closed = true }: { direction?: Direction; closed?: boolean } = {},
): string[] {
  const ajv = new Ajv({ strict: false, allErrors: true, logger: false, unicodeRegExp: false, formats: FORMATS });
  const validate = ajv.compile(jsonSchema(file, name, direction, closed));
  return validate(value) ? [] : describeErrors(validate.errors!);
}
