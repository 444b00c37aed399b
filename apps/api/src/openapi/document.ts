// Writes the OpenAPI 3.1 document of the control port.
import { STATUS_CODES } from 'node:http';
import type { RouteDescription } from '@bmsc/platform';
import { rolesWith } from '@bmsc/provisioning';
import type { Route } from './routes';
import { problemSchema, Schemas, toJsonSchema } from './schemas';

const INTRODUCTION = `xMB-C with the behaviour of 3GPP TS 26.348, the Nmbstf API of TS 29.581, and the operator's API. The tokens of the provider \`lab\` \
and of the operator are in \`lab.json\`, in the data directory.

Outside Nmbstf, PUT and PATCH both leave absent properties alone, and \`null\` resets one. Read-only properties in a request are ignored. \
Times may also be given as RFC 3339 text, and enumerations in any letter case.

Past a limit on requests or failed sign-ins the answer is 429, with Retry-After.`;

const SECURITY_SCHEMES = {
  token: { type: 'http', scheme: 'bearer' },
  oauth2: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/oauth2/token', scopes: {} } } },
  basic: { type: 'http', scheme: 'basic', description: "A user's client id and secret, or any name and a token." },
  certificate: { type: 'mutualTLS', description: 'A client certificate that the operator registered.' },
};

function parametersOf({ path, description }: Route): object[] {
  const schema = { type: 'string' };
  const { properties = {}, required = [] } = description?.query ? toJsonSchema(description.query, 'input') : {};
  return [
    ...[...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({ name, in: 'path', required: true, schema })),
    ...Object.entries(properties).map(([name, own]) => ({
      name,
      in: 'query',
      required: required.includes(name),
      schema: own,
    })),
    ...Object.entries(description?.headers ?? {}).map(([name, meaning]) => ({
      name,
      in: 'header',
      description: meaning,
      schema,
    })),
  ];
}

function requestBodyOf({ method, description }: Route, schemas: Schemas): object | undefined {
  if (description?.form) {
    const media = { schema: toJsonSchema(description.form, 'input') };
    return { required: true, content: { 'application/x-www-form-urlencoded': media, 'application/json': media } };
  }
  if (!description?.body) return undefined;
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
  const rank = ({ path }: Route): number => (path.startsWith('/xmb/') ? 0 : 1);
  for (const route of routes.toSorted((a, b) => rank(a) - rank(b))) {
    (paths[route.path] ??= {})[route.method] = {
      operationId: route.id,
      tags: [route.tag],
      summary: route.description?.summary,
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
    components: { schemas: schemas.components, securitySchemes: SECURITY_SCHEMES },
  };
}
