// Reads the parameters and the client credentials of a request to an OAuth endpoint (RFC 6749 2.3.1 and 3.2).
import type { IncomingMessage } from 'node:http';
import { unescape } from 'node:querystring';
import { basicCredentials, readDocument, RequestParam } from '@bmsc/http';
import { decodeText, field, parseJson, Problem, read } from '@bmsc/model';
import { z } from 'zod';
import { OAuthError } from './oauth-error';

const MAX_BODY_BYTES = 16_384;

const clientSchema = z.object({
  client_id: field.text().optional().describe('Unless it is sent by Basic authentication.'),
  client_secret: field.text().optional(),
});
export const tokenRequestSchema = clientSchema.extend({ grant_type: field.text().describe('client_credentials') });
export const revocationSchema = clientSchema.extend({ token: field.text(4096) });

export interface ClientCredentials {
  clientId: string;
  secret: string;
}

/** A parameter without a value counts as absent, and none may be repeated. */
function parseForm(text: string): Record<string, string> {
  const entries = [...new URLSearchParams(text)].filter(([, value]) => value !== '');
  const form = Object.fromEntries(entries);
  if (Object.keys(form).length < entries.length) throw new Problem(400, 'A parameter is given more than once.');
  return form;
}

/** The body itself shows whether it is JSON, since `curl -d` calls everything a form. */
async function readParameters<Value>(request: IncomingMessage, schema: z.ZodType<Value>): Promise<Value> {
  try {
    const bytes = await readDocument(request, MAX_BODY_BYTES);
    const text = decodeText(bytes).trim();
    return read(schema, text.startsWith('{') ? parseJson(bytes) : parseForm(text));
  } catch (error) {
    throw error instanceof Problem ? new OAuthError('invalid_request', error.message) : error;
  }
}

export const OAuthBody = (schema: z.ZodType): ParameterDecorator =>
  RequestParam({ transform: (request: IncomingMessage) => readParameters(request, schema) });

export function clientCredentials(request: IncomingMessage, body: z.output<typeof clientSchema>): ClientCredentials {
  const basic = basicCredentials(request.headers.authorization);
  if (basic && body.client_secret) {
    throw new OAuthError('invalid_request', 'Send the client secret by Basic authentication or in the body, not both.');
  }
  // Clients form-encode both parts before they go into the header.
  if (basic) return { clientId: unescape(basic.user).replaceAll('\0', ''), secret: unescape(basic.password) };
  if (body.client_id && body.client_secret) return { clientId: body.client_id, secret: body.client_secret };
  throw new OAuthError('invalid_client', 'Send client_id and client_secret, by Basic authentication or in the body.');
}
