// Asks DNS servers for URI records, which Node's resolver cannot do.
import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { getServers } from 'node:dns';
import { isIP, isIPv6 } from 'node:net';
import { describeSystemError, type Endpoint, formatEndpoint, parseEndpoint } from '@bmsc/udp';
import { MbmsError } from '../error';
import { readAnswer, type UriRecord, writeQuery } from './uri-record';

const DNS_PORT = 53;
const MAX_SERVERS = 3;
const RESEND_MS = 1000;
const SENDS = 4;

/** `servers` are `ADDRESS` or `ADDRESS:PORT`, asked in turn until one answers. By default they are the system's. */
export async function queryUriRecords(
  name: string,
  servers: string[] | undefined,
  signal: AbortSignal,
): Promise<UriRecord[]> {
  const faults: string[] = [];
  for (const text of (servers ?? getServers()).slice(0, MAX_SERVERS)) {
    const server = isIP(text) ? { address: text, port: DNS_PORT } : parseEndpoint(text);
    try {
      return await ask(server, writeQuery(randomInt(2 ** 16), name), signal);
    } catch (error) {
      faults.push(`${formatEndpoint(server)}: ${describeSystemError(error)}`);
    }
  }
  throw new MbmsError(
    'URL_NOT_RESOLVED',
    `The DNS query for ${name} failed: ${faults.join('; ') || 'no server is known'}.`,
  );
}

async function ask(server: Endpoint, query: Buffer, signal: AbortSignal): Promise<UriRecord[]> {
  signal.throwIfAborted();
  const socket = createSocket(isIPv6(server.address) ? 'udp6' : 'udp4');
  let timer: NodeJS.Timeout | undefined;
  let giveUp!: () => void;
  try {
    return await new Promise<UriRecord[]>((resolve, reject: (error: Error) => void) => {
      giveUp = () => reject(new Error('it did not answer in time'));
      signal.addEventListener('abort', giveUp);
      const send = (left: number): void => {
        if (left === 0) return giveUp();
        socket.send(query);
        timer = setTimeout(send, RESEND_MS, left - 1);
      };
      socket.on('error', reject).on('message', (message) => {
        try {
          const records = readAnswer(message, query);
          if (records) resolve(records);
        } catch (error) {
          reject(error as Error);
        }
      });
      // A connected socket takes datagrams from the server alone.
      socket.once('connect', () => send(SENDS)).connect(server.port, server.address);
    });
  } finally {
    signal.removeEventListener('abort', giveUp);
    clearTimeout(timer);
    socket.close();
  }
}
