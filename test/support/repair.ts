// A receiver's end of file repair, and the packets on air to compare its answers with.
import { request, type IncomingHttpHeaders } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { splitMultipart } from '@bmsc/announcement';
import { listen } from '@bmsc/udp';

const EXT_FDT = 192;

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

/** The parts of an answer that holds complete files. None for any other answer. */
export function filesIn({ headers, body }: Reply) {
  const [, boundary] = /^multipart\/related; boundary=([^;]+)/.exec(headers['content-type'] ?? '') ?? [];
  const { parts } = boundary ? splitMultipart(body.toString('latin1'), boundary) : { parts: [] };
  return parts.map((part) => ({
    headers: Object.fromEntries(part.headers),
    body: Buffer.from(part.content, 'latin1'),
  }));
}

/** Asks a repair server for a whole file. It is empty if the server refuses. */
export const askFile = async (url: string) => filesIn(await ask(url)).at(0)?.body ?? Buffer.alloc(0);

/** Keeps what follows the LCT header of each packet: the FEC Payload ID, then the symbols. */
export async function recordPayloads(bearer: { address: string; port: number }) {
  const payloads: { toi: number; bytes: Buffer }[] = [];
  const fdtInstanceIds = new Set<number>();
  const socket = await listen(bearer, (packet) => {
    const copy = Buffer.from(packet);
    if (copy.readUInt16BE(10) === 0 && copy[12] === EXT_FDT) fdtInstanceIds.add(copy.readUInt32BE(12) & 0xfffff);
    payloads.push({ toi: copy.readUInt16BE(10), bytes: copy.subarray(copy[2] * 4) });
  });
  return {
    fdtInstanceIds,
    of: (toi: number) => payloads.filter((p) => p.toi === toi).map(({ bytes }) => bytes),
    close: () => socket.close(),
  };
}
