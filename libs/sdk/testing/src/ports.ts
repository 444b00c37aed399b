// Shares out UDP ports and multicast groups among the labs of a machine, so that none hears another.
import { randomInt } from 'node:crypto';
import { createSocket, type Socket } from 'node:dgram';

/** The blocks lie below the ports that the kernel hands out, and apart from the groups of a BM-SC with default settings. */
const BLOCKS = 50;
const BLOCK_PORTS = 200;
const FIRST_OWN_PORT = 10_000;
const FIRST_BEARER_PORT = 20_000;
const FIRST_GROUP_OCTET = 200;

export interface PortBlock {
  sachPort: number;
  firstPacketPort: number;
  /** By the keys of the configuration file. */
  settings: Record<string, string>;
  release(): void;
}

/** With an address that needs no look-up, the socket is bound or refused by the time `bind` returns. */
function bindNow(port: number): Socket | undefined {
  const socket = createSocket({ type: 'udp4', lookup: (address, _options, found) => found(null, address, 4) });
  let isBound = false;
  socket.on('error', () => undefined).bind({ address: '127.0.0.1', port, exclusive: true }, () => (isBound = true));
  if (isBound) return socket.unref();
  socket.close();
  return undefined;
}

function claim(block: number): PortBlock | undefined {
  const first = FIRST_OWN_PORT + block * BLOCK_PORTS;
  const last = first + BLOCK_PORTS - 1;
  const lock = bindNow(first);
  if (!lock) return undefined;
  for (let port = first + 1; port <= last; port++) {
    if (bindNow(port)?.close()) continue;
    lock.close();
    return undefined;
  }
  const firstBearerPort = FIRST_BEARER_PORT + block * BLOCK_PORTS;
  const [sachPort, firstPacketPort] = [first + 1, first + 2];
  const settings = {
    'api-port': '0',
    'ingest-port': '0',
    'unicast-port': '0',
    'sach-port': `${sachPort}`,
    'packet-port-pool': `${firstPacketPort}-${last}`,
    'port-pool': `${firstBearerPort}-${firstBearerPort + BLOCK_PORTS - 1}`,
    'group-pool': `239.${FIRST_GROUP_OCTET + block}.0.0/16`,
  };
  return { sachPort, firstPacketPort, settings, release: () => void lock.close() };
}

/** A socket on its first port holds the block, so the kernel decides between processes, and frees a dead one's. */
export function claimPorts(): PortBlock {
  const start = randomInt(BLOCKS);
  for (let step = 0; step < BLOCKS; step++) {
    const block = claim((start + step) % BLOCKS);
    if (block) return block;
  }
  const range = `${FIRST_OWN_PORT} to ${FIRST_OWN_PORT + BLOCKS * BLOCK_PORTS - 1}`;
  throw new Error(
    `No ${BLOCK_PORTS} UDP ports in a row are free from ${range}; at most ${BLOCKS} labs can run at once.`,
  );
}
