// Writes a request as a curl command for a POSIX shell.
import { bodyHeaders, type ApiRequest } from './request';

export interface CurlRequest extends ApiRequest {
  /** The name of a file to upload. */
  upload?: string;
  /** The name of a file to save the answer in. */
  output?: string;
}

export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export const tokenVariable = (provider?: string): string => (provider ? 'TOKEN' : 'OPERATOR_TOKEN');

/** `ca` is the path of the authority to trust. A `path` that is a whole URL stays as it is. */
export function curlCommand(request: CurlRequest, origin: string, ca?: string): string {
  const { method = 'GET', path, body, upload, output } = request;
  const verb = method === 'GET' || upload ? '' : `-X ${method} `;
  return [
    `curl ${verb}${shellWord(new URL(path, origin).href)}`,
    ca && `--cacert ${shellWord(ca)}`,
    `-H "Authorization: Bearer $${tokenVariable(request.provider)}"`,
    upload && `-T ${shellWord(upload)}`,
    output && `-o ${shellWord(output)}`,
    ...Object.entries(bodyHeaders(request)).map(([name, value]) => `-H ${shellWord(`${name}: ${value}`)}`),
    body !== undefined && `-d ${shellWord(JSON.stringify(body, null, 2))}`,
  ]
    .filter(Boolean)
    .join(' \\\n  ');
}
