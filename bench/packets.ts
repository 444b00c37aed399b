// The loss and the added delay of a 100 Mbit/s Proxy flow, from the provider's socket to a receiver's.
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { type Endpoint, listen } from '@bmsc/udp';
import type { XmbClient } from '@bmsc/xmb-client';
import { startBenchLab } from './lab';
import type { Measure } from './report';
import { percentile } from './statistics';

const RATE_KBPS = 100_000;
/** A session's rate is its peak. At exactly the mean, the queue behind a burst would hardly drain. */
const SESSION_RATE_KBPS = 120_000;
const PACKET_BYTES = 1316;
const PACKETS_A_MS = RATE_KBPS / 8 / PACKET_BYTES;
const WARM_UP_PACKETS = Math.round(2000 * PACKETS_A_MS);
const SECONDS = 10;
const PACKETS = Math.round(SECONDS * 1000 * PACKETS_A_MS);
/** Node reads 32 datagrams a turn. A longer burst would overflow our own receiving socket. */
const PACKETS_A_TURN = 24;
const DRAIN_MS = 1000;
const MAX_P99_MS = 5;

interface Run {
  lost: number;
  delaysMs: number[];
}

export async function* packetsSuite(): AsyncGenerator<Measure> {
  const lab = await startBenchLab();
  try {
    yield measureOf('The same flow without a BM-SC', await run({ address: '127.0.0.1', port: 0 }));
    const plain = await runSession(lab.xmb, SESSION_RATE_KBPS, 'none');
    const met = plain.lost === 0 && percentile(plain.delaysMs, 0.99) < MAX_P99_MS;
    const target = { says: `no loss, p99 under ${MAX_P99_MS} ms`, met };
    yield { ...measureOf('Proxy, 100 Mbit/s in a session of 120', plain), target };
    yield measureOf('Proxy, 100 Mbit/s in a session of 100', await runSession(lab.xmb, RATE_KBPS, 'none'));
    yield measureOf(
      'Proxy, 100 Mbit/s in a session of 120, Raptor',
      await runSession(lab.xmb, SESSION_RATE_KBPS, 'raptor'),
    );
  } finally {
    await lab.stop();
  }
}

function measureOf(name: string, { lost, delaysMs }: Run): Measure {
  const [median, p99] = [0.5, 0.99].map((share) => percentile(delaysMs, share).toFixed(2));
  return { name, measured: `${lost} of ${PACKETS} lost, p50 ${median} ms, p99 ${p99} ms` };
}

async function runSession(xmb: XmbClient, rateKbps: number, scheme: 'none' | 'raptor'): Promise<Run> {
  const service = await xmb.createService();
  const { 'x-bmsc': own } = await xmb.createSession(service.id, {
    'session-start': Math.floor(Date.now() / 1000),
    'max-ingest-bitrate': rateKbps,
    'transport-mode-session': {
      'userplane-delivery-mode-configuration': 'Proxy',
      'userplane-session-description-parameters': {
        'user-plane-parameters': 'v=0\r\nm=video 9 udp 33\r\n',
      },
    },
    'x-bmsc': { ingest: { security: 'none' }, fec: { scheme } },
  });
  const result = await run(own.bearer, own.ingest?.ports?.[0]);
  await xmb.deleteService(service.id);
  return result;
}

/** Each packet carries its number and the time at which it was sent. Both ends run here, on one clock. */
async function run(from: Endpoint, toPort?: number): Promise<Run> {
  const delaysMs = new Map<number, number>();
  const listener = await listen({ address: from.address, port: from.port }, (packet) => {
    const number = packet.readInt32BE(0);
    if (number >= 0) delaysMs.set(number, performance.now() - packet.readDoubleBE(4));
  });
  const socket = createSocket('udp4');
  socket.connect(toPort ?? listener.port, '127.0.0.1');
  await once(socket, 'connect');
  await sendAll(socket);
  await sleep(DRAIN_MS);
  socket.close();
  await listener.close();
  return { lost: PACKETS - delaysMs.size, delaysMs: [...delaysMs.values()] };
}

async function sendAll(socket: Socket): Promise<void> {
  const startMs = performance.now();
  for (let number = -WARM_UP_PACKETS; number < PACKETS; await sleep(1)) {
    const due = Math.min(PACKETS, (performance.now() - startMs) * PACKETS_A_MS - WARM_UP_PACKETS);
    for (; number < due; number++) {
      const packet = Buffer.allocUnsafe(PACKET_BYTES).fill(0);
      packet.writeInt32BE(number, 0);
      packet.writeDoubleBE(performance.now(), 4);
      socket.send(packet);
      if (number % PACKETS_A_TURN === 0) await nextTurn();
    }
  }
}
