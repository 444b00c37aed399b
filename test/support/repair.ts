// A receiver's end of file repair, and the packets on air to compare its answers with.
import { request, type IncomingHttpHeaders } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { listen } from '@bmsc/udp';

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
  text: string;
}

/** Sends the target as it is written, which `fetch` would not. */
export function ask(url: string, headers: Record<string, string> = {}, method = 'GET', body?: Buffer | string) {
  const [, origin, path] = /^(\w+:\/\/[^/]+)(.*)$/s.exec(url)!;
  return new Promise<Reply>((resolve, reject) => {
    request(origin, { path, headers, method }, (response) => {
      const { statusCode: status = 0, headers } = response;
      buffer(response).then((body) => resolve({ status, headers, body, text: body.toString() }), reject);
    })
      .on('error', reject)
      .end(body);
  });
}

/** Keeps what follows the LCT header of each packet: the FEC Payload ID, then the symbols. */
export async function recordPayloads(bearer: { address: string; port: number }) {
  const payloads: { toi: number; bytes: Buffer }[] = [];
  const socket = await listen(bearer, (packet) => {
    const copy = Buffer.from(packet);
    payloads.push({ toi: copy.readUInt16BE(10), bytes: copy.subarray(copy[2] * 4) });
  });
  return {
    of: (toi: number) => payloads.filter((p) => p.toi === toi).map(({ bytes }) => bytes),
    close: () => socket.close(),
  };
}
