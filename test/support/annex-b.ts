// Checks xMB's JSON against TS 29.116 Annex B, which is read from ../shared. Use it under `needs('shared')`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import type { Json } from './json';
import { SHARED } from './needs';
import { describeErrors, FORMATS } from './openapi-3gpp';

/** Names lose their stray spaces, and an enumeration's values their prose: "Session/Service: About ..." is two values. */
function tidied(node: Json): Json {
  if (Array.isArray(node)) return node.map(tidied);
  if (typeof node !== 'object' || node === null) return node;
  const values = (text: string) => text.split(':')[0].trim().split('/');
  return Object.fromEntries(
    Object.entries<Json>(node).map(([key, value]) => [
      key.trim(),
      key === 'enum' ? value.flatMap(values) : tidied(value),
    ]),
  );
}

/** The annex with its own faults mended, and the four values that we add. Nothing else may be changed here. */
export function readAnnexB(): Json {
  const annex = tidied(JSON.parse(readFileSync(join(SHARED, 'specs/openapi/TS29116_xMB.swagger.json'), 'utf8')));
  const { Session, Notification } = annex.definitions;
  const file = Session.properties['files-session'].properties['file-list'].items.properties;
  // An entity tag is typed as a boolean.
  file['e-tag'].type = 'string';
  // A session's list of reports is typed as one report.
  const reports = annex.paths['/services/{service-id}/sessions/{session-id}/reports'].get.responses[200];
  reports.schema = { type: 'array', items: reports.schema };
  // The three failures of TS 26.348, and our own notification.
  file['file-status'].enum.push('fetch failed', 'prepare failed', 'transmission failed');
  Notification.properties['message-name'].enum.push('delivery-mode-change', 'file-will-be-late');
  return annex;
}

const ajv = new Ajv({
  strict: false,
  allErrors: true,
  formats: {
    ...FORMATS,
    int32: { type: 'number', validate: (value: number) => value === (value | 0) },
    float: true,
  },
  logger: false,
});
let annex: Json;

function loaded(): Json {
  if (!annex) ajv.addSchema({ definitions: (annex = readAnnexB()).definitions }, 'annex');
  return annex;
}

/** `schema` is a reference to a definition, or a list of such. */
function faultsAs(schema: Json, value: unknown): string[] {
  if (schema.type === 'array') {
    if (!Array.isArray(value)) return [' must be array'];
    return value.flatMap((item, at) => faultsAs(schema.items, item).map((fault) => `/${at}${fault}`));
  }
  // Two definitions leave out their type, and would let any text pass.
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return [' must be object'];
  loaded();
  const validate = ajv.getSchema(`annex${schema.$ref}`)!;
  return validate(value) ? [] : describeErrors(validate.errors!);
}

const definition = (name: string) => ({ $ref: `#/definitions/${name}` });

export const notificationFaults = (notification: unknown) => faultsAs(definition('Notification'), notification);

/** Routes that the annex lacks, but whose answers are of its types. */
const OTHER_ROUTES = {
  '/notifications/{id}': definition('Notification'),
  '/reports': { type: 'array', items: definition('Report') },
  '/reports/{id}': definition('Report'),
};

function routeOf<Entry>(routes: Record<string, Entry>, path: string): Entry | undefined {
  const matches = (template: string) => new RegExp(`^${template.replace(/\{.*?\}/g, '[^/]+')}/?$`).test(path);
  return Object.entries(routes).find(([template]) => matches(template))?.[1];
}

/** The annex's description of a request, if it has one. */
export function operationOf(method: string, url: string): Json {
  const { basePath, paths } = loaded();
  return routeOf<Json>(paths, new URL(url).pathname.slice(basePath.length))?.[method.toLowerCase()];
}

/** `value` without the members that `schema`, one of the annex's, does not name. */
export function annexMembersOf(schema: Json, value: Json): Json {
  if (schema.$ref) return annexMembersOf(loaded().definitions[schema.$ref.split('/').at(-1)], value);
  if (schema.items) return value.map((item: unknown) => annexMembersOf(schema.items, item));
  if (!schema.properties) return value;
  const names = Object.keys(value).filter((name) => name in schema.properties);
  return Object.fromEntries(names.map((name) => [name, annexMembersOf(schema.properties[name], value[name])]));
}

/** What is wrong with an answer; empty if nothing is, or if the request was not one of xMB-C. */
export function answerFaults(method: string, url: string, { status, body }: { status: number; body: Json }): string[] {
  const { basePath } = loaded();
  const { pathname } = new URL(url);
  if (!pathname.startsWith(`${basePath}/`) || method === 'HEAD' || status === 304) return [];
  if (status >= 400) {
    const isWhole = body?.code === status && body.message;
    return [
      ...faultsAs(definition('Error'), body),
      ...(isWhole ? [] : [' must have its status as code, and a message']),
    ];
  }
  const path = pathname.slice(basePath.length);
  const operation = operationOf(method, url);
  if (operation && !operation.responses[status]) return [' has a status that the annex does not list'];
  const schema = operation ? operation.responses[status].schema : method === 'GET' && routeOf(OTHER_ROUTES, path);
  if (!schema) return [];
  // We answer a POST with the whole resource, beside the id that the annex asks for.
  const resource = method === 'POST' ? [definition(path.includes('/sessions') ? 'Session' : 'Service')] : [];
  return [schema, ...resource].flatMap((one) => faultsAs(one, body));
}
