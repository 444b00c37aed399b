// Passes a relay's packets through a transcoding node, and turns to the next node when that one fails.
import { randomInt } from 'node:crypto';
import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { RTP_HEADER_BYTES, TsPacketizer } from '@bmsc/rtp';
import { FRAME, readFrames, writeFrame, type Hello } from '@bmsc/transcoding';
import { TsCutter } from './sources/ts-cutter';

/** A node sends something each second. */
const SILENCE_MS = 8000;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 8000;
const HOLD_MS = 2;
/** Of input that the node has not taken yet. A source that can wait does so at a quarter of it. */
const MAX_WAITING_BYTES = 2 ** 21;

export interface ConversionSettings {
  sessionId: number;
  /** Changes when the conversion has to start anew. */
  job: string;
  /** Of the source. */
  flowCount: number;
  /** Whether the result goes on air in RTP. */
  inRtp: boolean;
  /** Those that can do it, the least busy first. */
  nodes: { host: string; port: number; token: string }[];
  /** Why there are none. */
  shortfall?: string;
}

interface Outlet {
  send(payload: Buffer): void;
  hasRoom(): boolean;
  maxPayloadBytes(): number;
  failed(reason: string): void;
}

export class Conversion {
  /** It outlasts a node, so the RTP stream on air stays one. */
  private readonly packetizer = new TsPacketizer(randomInt(2 ** 32));
  /** The tokens of the nodes that have failed since the last pause. */
  private readonly tried = new Set<string>();
  private socket?: Socket;
  private pauseMs = FIRST_PAUSE_MS;
  private resumeMs = 0;

  constructor(
    public settings: ConversionSettings,
    private readonly outlet: Outlet,
  ) {}

  /** The first packet opens the connection. False if the node is too far behind to take this one. */
  take(flow: number, payload: Buffer): boolean {
    if (!this.socket && performance.now() >= this.resumeMs) this.open();
    if (!this.socket || flow >= FRAME.finished) return true;
    if (this.socket.writableLength > MAX_WAITING_BYTES) return false;
    this.socket.write(writeFrame(flow, payload));
    return true;
  }

  hasRoom(): boolean {
    return this.socket ? this.socket.writableLength < MAX_WAITING_BYTES / 4 : performance.now() >= this.resumeMs;
  }

  close(): void {
    this.resumeMs = Infinity;
    this.socket?.destroy();
    this.socket = undefined;
  }

  private untried(): ConversionSettings['nodes'][number] | undefined {
    return this.settings.nodes.find(({ token }) => !this.tried.has(token));
  }

  private open(): void {
    const { sessionId, shortfall } = this.settings;
    const node = this.untried();
    if (!node) return this.pause(shortfall ?? 'no transcoding node answers');
    const socket = (this.socket = connect({ host: node.host, port: node.port, noDelay: true }));
    socket.write(writeFrame(FRAME.hello, JSON.stringify({ token: node.token, sessionId } satisfies Hello)));
    void this.receive(socket)
      .catch(
        (error: NodeJS.ErrnoException) =>
          `the transcoding node at ${node.host} was lost (${error.code ?? error.message})`,
      )
      .then((failure) => {
        if (this.socket !== socket) return;
        this.socket = undefined;
        if (!failure) return;
        this.tried.add(node.token);
        if (!this.untried()) this.pause(failure);
      });
  }

  /** The provider hears of a failure when every node has had its turn. */
  private pause(reason: string): void {
    this.tried.clear();
    this.resumeMs = performance.now() + this.pauseMs;
    this.pauseMs = Math.min(2 * this.pauseMs, LONGEST_PAUSE_MS);
    this.outlet.failed(reason);
  }

  /** Gives the node's complaint, if it has one. While the bearer is full, TCP holds the node back. */
  private async receive(socket: Socket): Promise<string | undefined> {
    const cutter = new TsCutter();
    const silence = setTimeout(() => socket.destroy(new Error(`silent for ${SILENCE_MS / 1000} s`)), SILENCE_MS);
    try {
      for await (const { type, payload } of readFrames(socket)) {
        silence.refresh();
        if (type === FRAME.failed) return payload.toString();
        if (type === FRAME.idle) return undefined;
        if (type === FRAME.finished) return void this.close();
        cutter.add(payload);
        for (let datagram; this.socket === socket && (datagram = this.cut(cutter));) {
          while (this.socket === socket && !this.outlet.hasRoom()) await sleep(HOLD_MS, silence.refresh());
          if (this.socket === socket) this.send(datagram);
        }
      }
      throw new Error('it closed the connection');
    } finally {
      clearTimeout(silence);
    }
  }

  private cut(cutter: TsCutter): Buffer | undefined {
    return cutter.next(this.outlet.maxPayloadBytes() - (this.settings.inRtp ? RTP_HEADER_BYTES : 0), true);
  }

  private send(datagram: Buffer): void {
    this.tried.clear();
    this.pauseMs = FIRST_PAUSE_MS;
    const payload = this.settings.inRtp ? this.packetizer.wrap(datagram, Math.round(performance.now())) : datagram;
    if (payload) this.outlet.send(payload);
  }
}
