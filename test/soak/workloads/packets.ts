// A Streaming and a Transport-Mode session of numbered RTP packets, heard at the ports to which the client forwards them.
import { createSocket } from 'node:dgram';
import type { PacketServiceType } from '@bmsc/client';
import { eventually } from '@bmsc/testing';
import { listen } from '@bmsc/udp';
import type { SessionUpdate } from '@bmsc/xmb-client';
import { seededBytes } from '../../support/flute';
import { registerPacketApp } from '../../support/player';
import { startRtspSource } from '../../support/rtsp-source';
import type { PacketLedger } from '../packet-ledger';
import type { Service } from '../provider';
import { onBeat, type Stage, type Workload } from './stage';

const EVERY_MS = 100;
const RTP_HEADER_BYTES = 12;
const SDP = 'v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=Soak\r\nt=0 0\r\nm=audio 0 RTP/AVP 0\r\n';
/** Packets have no repair, so their FEC must leave no chance to the loss. */
const SESSION = {
  'max-ingest-bitrate': 1000,
  'x-bmsc': { fec: { scheme: 'raptor', redundancy: 150 } },
} satisfies SessionUpdate;

/** The number stands in the payload, since the BM-SC may renumber RTP. */
function payloadOf(number: number): Buffer {
  const payload = seededBytes(8 * EVERY_MS, number);
  payload.writeUInt32BE(number);
  return payload;
}

function packetOf(number: number): Buffer {
  const header = Buffer.from('800000000000000000000001', 'hex');
  header.writeUInt16BE(number % 2 ** 16, 2);
  header.writeUInt32BE(number * 8 * EVERY_MS, 4);
  return Buffer.concat([header, payloadOf(number)]);
}

async function receive(
  stage: Stage,
  session: string,
  { serviceId }: Service,
  type: PacketServiceType,
  send: (packet: Buffer) => void,
): Promise<Workload<PacketLedger>> {
  const ledger: PacketLedger = { session, offeredMs: [], received: new Set(), damaged: 0 };
  const { ports } = await (await registerPacketApp(stage.client, type)).start(serviceId);
  const player = await listen({ address: '127.0.0.1', port: ports[0] }, (packet) => {
    const payload = packet.subarray(RTP_HEADER_BYTES);
    const isSound = payload.length >= 4 && payload.equals(payloadOf(payload.readUInt32BE()));
    if (isSound) ledger.received.add(payload.readUInt32BE());
    else ledger.damaged++;
  });
  stage.undo.push(player.close);
  // The ledger opens once the way is through.
  await eventually(() => (send(packetOf(0)), ledger.received.has(0)));
  ledger.offeredMs.push(Date.now());
  const step = (): void => send(packetOf(ledger.offeredMs.push(Date.now()) - 1));
  return { ledger, runUntil: (endMs) => onBeat(EVERY_MS, endMs, step) };
}

export async function streaming(stage: Stage): Promise<Workload<PacketLedger>> {
  const source = await startRtspSource(SDP);
  stage.undo.push(source.close);
  const service = await stage.provider.createService('Streaming');
  await stage.provider.createSession(service, {
    ...SESSION,
    'streaming-session': { 'sdp-url': source.url, 'time-shifting': 20 },
  });
  return receive(stage, 'Streaming', service, 'RTP', source.send);
}

export async function transportMode(stage: Stage): Promise<Workload<PacketLedger>> {
  const service = await stage.provider.createService('Transport-Mode');
  const session = await stage.provider.createSession(service, {
    ...SESSION,
    'transport-mode-session': {
      'userplane-delivery-mode-configuration': 'Proxy',
      'userplane-session-description-parameters': {
        'session-description-type': 'embedded',
        'user-plane-parameters': SDP,
      },
    },
    'x-bmsc': { ...SESSION['x-bmsc'], ingest: { security: 'none' } },
  });
  const [port] = session['x-bmsc'].ingest?.ports ?? [];
  const socket = createSocket('udp4').bind(0, '127.0.0.1').unref();
  return receive(stage, 'Transport-Mode', service, 'TRANSPARENT', (packet) => socket.send(packet, port, '127.0.0.1'));
}
