// Writes the OpenAPI 3.1 document of the control port, with the routes that push files.
import { STATUS_CODES } from 'node:http';
import type { RouteDescription } from '@bmsc/http';
import { rolesWith } from '@bmsc/model';
import { parametersOf } from './parameters';
import type { Route } from './routes';
import { problemSchema, Schemas } from './schemas';
import { webhooksOf } from './webhooks';

const INTRODUCTION = `xMB of 3GPP TS 29.116, the Nmbstf API of TS 29.581, and the operator's API. The tokens of the provider \`lab\` \
and of the operator are in \`lab.json\`, in the data directory.

In xMB and the operator's API, PATCH leaves absent properties alone, and \`null\` resets one. A PUT on an xMB resource replaces it. \
Read-only properties in a request are ignored. Times may be given as Unix seconds or as RFC 3339 text, and enumerations in any letter case.

Past a limit on requests or failed sign-ins the answer is 429, with Retry-After.`;

/** A generated client with one credential uses the first scheme or the last, so both take a bearer token. */
const SECURITY_SCHEMES = {
  token: { type: 'http', scheme: 'bearer' },
  basic: { type: 'http', scheme: 'basic', description: "A user's client id and secret, or any name and a token." },
  digest: { type: 'http', scheme: 'digest', description: "A user's client id and secret (RFC 7616)." },
  certificate: { type: 'mutualTLS', description: 'A client certificate that the operator registered.' },
  oauth2: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/oauth2/token', scopes: {} } } },
};

function requestBodyOf({ method, description }: Route, schemas: Schemas): object | undefined {
  if (description?.form) {
    const media = { schema: schemas.request(description.form, 'Form') };
    return { required: true, content: { 'application/x-www-form-urlencoded': media, 'application/json': media } };
  }
  if (!description?.body) {
    const bytes = { schema: { type: 'string', format: 'binary' } };
    return description?.bodyType ? { required: true, content: { [description.bodyType]: bytes } } : undefined;
  }
  const schema = schemas.request(description.body, method === 'post' ? 'Creation' : 'Update');
  // Without an example, the page would offer a body of made-up values that we refuse.
  return { content: { [description.bodyType ?? 'application/json']: { schema, example: description.example ?? {} } } };
}

function responsesOf(
  status: number,
  { answer, also = [], refusal, problem = problemSchema }: Partial<RouteDescription>,
  schemas: Schemas,
): object {
  const content =
    typeof answer === 'string'
      ? { [answer]: {} }
      : answer && { 'application/json': { schema: schemas.answer(answer) } };
  const refused = {
    'application/problem+json': { schema: schemas.answer(problem) },
    ...(refusal && { 'application/json': { schema: schemas.answer(refusal) } }),
  };
  return {
    ...Object.fromEntries([status, ...also].map((code) => [code, { description: STATUS_CODES[code], content }])),
    default: { description: 'A refusal, with its cause', content: refused },
  };
}

function accessOf({ needs }: Route): object {
  if (needs === 'nothing') return { security: [] };
  const schemes = needs === 'operate' ? ['token'] : Object.keys(SECURITY_SCHEMES);
  return {
    description: `Needs the role ${rolesWith(needs).join(' or ')}.`,
    security: schemes.map((scheme) => ({ [scheme]: [] })),
    'x-bmsc-roles': rolesWith(needs),
  };
}

export function writeDocument(routes: Route[], version: string): object {
  const schemas = new Schemas();
  const paths: Record<string, Record<string, object>> = {};
  // Content providers are most of the readers, so xMB comes first.
  const rank = ({ path }: Route): number => (path.startsWith('/xmb/') ? 0 : path.startsWith('/push/') ? 1 : 2);
  for (const route of routes.toSorted((a, b) => rank(a) - rank(b))) {
    (paths[route.path] ??= {})[route.method] = {
      operationId: route.id,
      tags: [route.tag],
      summary: route.description?.summary,
      servers: route.server && [route.server],
      ...accessOf(route),
      parameters: parametersOf(route),
      requestBody: requestBodyOf(route, schemas),
      responses: responsesOf(route.status, route.description ?? {}, schemas),
    };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'bmsc', version, description: INTRODUCTION },
    paths,
    webhooks: webhooksOf(schemas),
    components: { schemas: schemas.components, securitySchemes: SECURITY_SCHEMES },
  };
}
