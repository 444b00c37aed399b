// Further providers of a lab, and their users, made as the operator would make them.
import { readFileSync } from 'node:fs';
import { XmbClient, XmbError, type Credentials } from '@bmsc/xmb-client';
import type { Json } from './json';
import type { Lab } from './lab';

let count = 0;

export const clientOf = (lab: Lab, credentials: Credentials = {}) =>
  new XmbClient(lab.file.xmb, { ca: readFileSync(lab.file.ca, 'utf8'), ...credentials });

/** The whole URL of a path on the control port. */
export const controlUrl = (lab: Lab, path: string) => new URL(path, lab.file.xmb).href;

/** A user with an access token, and a client that uses it. */
export async function addUser(lab: Lab, provider: string, role = 'control') {
  const name = `user-${++count}`;
  const user = await lab.operator.call<Json>('POST', `/providers/${provider}/users`, { name, role });
  const secrets = { client_id: user['client-id'] as string, client_secret: user['client-secret'] as string };
  const grant = { grant_type: 'client_credentials', ...secrets };
  const token: string = (await clientOf(lab).call<Json>('POST', controlUrl(lab, '/oauth2/token'), grant)).access_token;
  return { userPath: `/providers/${provider}/users/${name}`, secrets, token, xmb: clientOf(lab, { token }) };
}

/** A provider with one control user. The paths are those of the operator API. */
export async function enrol(lab: Lab, entitlement: object = {}) {
  const name = `provider-${++count}`;
  await lab.operator.call('POST', '/providers', { name, entitlement });
  return { name, path: `/providers/${name}`, ...(await addUser(lab, name)) };
}

/** The status and the detail of a call that must be refused, as in "404 There is no ...". */
export async function refusal(call: Promise<unknown>): Promise<string> {
  const outcome = await call.catch((error) => error);
  if (!(outcome instanceof XmbError))
    throw new Error(`It was not refused: ${JSON.stringify(outcome)}`, { cause: outcome });
  return `${outcome.status} ${outcome.message}`;
}
