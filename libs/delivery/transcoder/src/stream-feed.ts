// Takes a stream's packets as the sender passes them on, decrypts them, and gives them to ffmpeg.
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { payloadOffset, SRTP_TAG_BYTES, SrtpReceiver } from '@bmsc/rtp';
import type { TemplateFlow } from '@bmsc/sdp';
import { descramble, type StreamSource, type Transcode } from '@bmsc/transcoding';
import { listenOnPair } from '@bmsc/udp';

const LOOPBACK = '127.0.0.1';
const KNOCK_MS = 40;
/** Packets that waited for ffmpeg's start must not overrun its socket. */
const BURST_PACKETS = 32;

/** Resolves when ffmpeg can take more. */
export type Feed = (flow: number, packet: Buffer) => Promise<unknown> | undefined;

type Decryption = Transcode['decryption'];
const bytesOf = (digits = ''): Buffer => Buffer.from(digits, 'hex');

function srtpOpener(decryption: Decryption): (packet: Buffer) => Buffer | undefined {
  if (decryption?.algorithm !== 'srtp') return (packet) => packet;
  const master = { key: bytesOf(decryption.key), salt: bytesOf(decryption.iv) };
  const receiver = new SrtpReceiver(master, SRTP_TAG_BYTES.SRTP_AES128_CM_SHA1_80);
  return (packet) => receiver.open(packet);
}

function rtpPayload(packet: Buffer | undefined): Buffer | undefined {
  const offset = packet && payloadOffset(packet);
  if (!packet || offset === undefined) return undefined;
  const padding = packet[0] & 0x20 ? packet[packet.length - 1] : 0;
  return packet.subarray(offset, Math.max(offset, packet.length - padding));
}

export function transportStreamFeed(
  { mediaIndex, inRtp }: Extract<StreamSource, { kind: 'mpegts' }>,
  flows: TemplateFlow[],
  decryption: Decryption,
  stdin: Writable,
): Feed {
  const wanted = flows.findIndex((flow) => flow.mediaIndex === mediaIndex && flow.portOffset === 0);
  const open = srtpOpener(decryption);
  const secrets =
    decryption?.algorithm === 'ts-aes-128-cbc' && ([bytesOf(decryption.key), bytesOf(decryption.iv)] as const);
  return (flow, packet) => {
    const bytes = flow !== wanted ? undefined : inRtp ? rtpPayload(open(packet)) : packet;
    if (!bytes) return undefined;
    return new Promise((taken) => stdin.write(secrets ? descramble(bytes, ...secrets) : bytes, taken));
  };
}

/** ffmpeg takes tracks in RTP only from ports of its own, a pair for each. */
export class RtpFeed {
  private readonly socket = createSocket('udp4').on('error', () => undefined);

  private constructor(readonly ports: number[]) {}

  static async open(trackCount: number): Promise<RtpFeed> {
    const pairs = [];
    for (let count = 0; count < trackCount; count++) pairs.push(await listenOnPair(LOOPBACK, () => undefined));
    await Promise.all(pairs.flat().map((listener) => listener.close()));
    return new RtpFeed(pairs.map(([{ port }]) => port));
  }

  /** Resolves once ffmpeg listens. `mediaIndexes` are those of the tracks. */
  async start(
    mediaIndexes: number[],
    flows: TemplateFlow[],
    decryption: Decryption,
    signal: AbortSignal,
  ): Promise<Feed> {
    await untilBound(this.ports[this.ports.length - 1], signal);
    const openers = flows.map(() => srtpOpener(decryption));
    let count = 0;
    return (flow, sealed) => {
      const { mediaIndex = -1, portOffset = 0 } = flows.at(flow) ?? {};
      const track = mediaIndexes.indexOf(mediaIndex);
      const packet = track >= 0 && portOffset <= 1 && !signal.aborted && openers[flow](sealed);
      if (!packet) return undefined;
      this.socket.send(packet, this.ports[track] + portOffset, LOOPBACK);
      return ++count % BURST_PACKETS === 0 ? sleep(1) : undefined;
    };
  }

  close(): void {
    this.socket.close();
  }
}

/** A port that nobody has bound refuses a datagram. ffmpeg passes over one that is too short for RTP. */
async function untilBound(port: number, signal: AbortSignal): Promise<void> {
  const socket: Socket = createSocket('udp4');
  let isRefused = true;
  socket.on('error', () => (isRefused = true));
  try {
    socket.connect(port, LOOPBACK);
    await once(socket, 'connect');
    while (isRefused) {
      isRefused = false;
      // A refusal that has not come as an event by then fails the second send.
      for (let knock = 0; knock < 2; knock++) {
        await new Promise<void>((sent) =>
          socket.send(Buffer.alloc(1), (error) => ((isRefused ||= Boolean(error)), sent())),
        );
        await sleep(KNOCK_MS / 2, undefined, { signal });
      }
    }
  } finally {
    socket.close();
  }
}
