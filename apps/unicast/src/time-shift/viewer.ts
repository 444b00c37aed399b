// One RTSP connection to a time-shift window. It has one session, whose packets are interleaved (RFC 2326 10.12).
import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type Headers,
  MessageReader,
  type RtspMessage,
  transportPair,
  writeInterleaved,
  writeMessage,
} from '@bmsc/rtsp';
import { readTemplate } from '@bmsc/sdp';
import { readSecond, recordedSeconds, type Window } from '@bmsc/spool/time-shift';
import { LEAST_DELAY_MS, rangeStartMs } from './position';

export type Stream = Window & { id: number; sdp: string };
type Answer = [status: string, headers?: Headers, body?: string];

const METHODS = ['OPTIONS', 'DESCRIBE', 'SETUP', 'PLAY', 'PAUSE', 'GET_PARAMETER', 'TEARDOWN'];
const PATH = /^\/time-shift\/(\d{1,9})(?:\/(?:track=(\d{1,2}))?)?$/;
const OK = '200 OK';
const TIMEOUT_SECONDS = 60;
/** A viewer that falls this far behind is dropped. */
const MAX_UNSENT_BYTES = 4 << 20;

export class Viewer {
  private readonly session = randomBytes(8).toString('hex');
  /** By flow. */
  private readonly channels = new Map<number, number>();
  private streamId?: number;
  private zeroMs?: number;
  /** Of the next packet. */
  private positionMs?: number;
  private playing?: AbortController;

  constructor(
    private readonly socket: Socket,
    private readonly find: (id: number) => Promise<Stream | undefined>,
    private readonly admits: () => boolean,
  ) {}

  async serve(): Promise<void> {
    const { socket } = this;
    const reader = new MessageReader();
    socket.setNoDelay().setTimeout(2000 * TIMEOUT_SECONDS, () => socket.destroy());
    try {
      for await (const chunk of socket) {
        for (const request of reader.read(chunk as Buffer)) {
          if ('packet' in request) continue;
          const admitted = this.admits();
          const [status, headers, body] = admitted ? await this.answer(request) : ['503 Service Unavailable'];
          this.send(writeMessage(`RTSP/1.0 ${status}`, { CSeq: request.headers.get('cseq'), ...headers }, body));
          if (!admitted) return;
        }
      }
    } finally {
      this.playing?.abort();
    }
  }

  private async answer({ line, headers }: RtspMessage): Promise<Answer> {
    const [method, target] = line.split(' ');
    if (!METHODS.includes(method)) return ['501 Not Implemented'];
    if (method === 'OPTIONS' || method === 'GET_PARAMETER') return [OK, { Public: METHODS.join(', ') }];
    const url = URL.canParse(target) ? new URL(target) : undefined;
    const [, id, track] = PATH.exec(url?.pathname ?? '') ?? [];
    const stream = id ? await this.find(Number(id)) : undefined;
    if (!url || !stream) return ['404 Not Found'];
    if ((this.streamId ??= stream.id) !== stream.id) return ['455 Method Not Valid in This State'];
    const back = url.searchParams.get('back');
    if (back !== null && !/^\d+(\.\d+)?$/.test(back)) return ['400 back must be a number of seconds'];
    const zeroMs = (this.zeroMs ??= await within(stream, back === null ? 0 : Date.now() - 1000 * Number(back)));
    if (method === 'DESCRIBE') return describe(stream, url);
    if (method === 'SETUP') return this.setUp(stream, Number(track ?? 0), headers.get('transport') ?? '');
    if (this.channels.size === 0 || headers.get('session')?.split(';')[0] !== this.session) {
      return ['454 Session Not Found'];
    }
    if (method === 'PLAY') return this.play(stream, zeroMs, headers.get('range'));
    this.playing?.abort();
    if (method === 'TEARDOWN') this.channels.clear();
    return [OK, { Session: this.session }];
  }

  private setUp({ sdp }: Stream, track: number, offers: string): Answer {
    if (track >= readTemplate(sdp).media.length) return ['404 Not Found'];
    const offer = offers.split(',').find((text) => /^\s*RTP\/AVP\/TCP/i.test(text));
    const channels = transportPair(offer ?? '', 'interleaved') ?? [2 * track, 2 * track + 1];
    if (!offer || channels.some((channel) => channel > 0xff)) return ['461 Unsupported Transport'];
    channels.forEach((channel, index) => this.channels.set(2 * track + index, channel));
    const Transport = `RTP/AVP/TCP;unicast;interleaved=${channels.join('-')}`;
    return [OK, { Transport, Session: `${this.session};timeout=${TIMEOUT_SECONDS}` }];
  }

  private async play(stream: Stream, zeroMs: number, range: string | undefined): Promise<Answer> {
    const wantedMs = range ? rangeStartMs(range, zeroMs, Date.now()) : (this.positionMs ?? zeroMs);
    if (wantedMs === undefined) return ['457 Invalid Range'];
    const fromMs = await within(stream, wantedMs);
    this.playing?.abort();
    const { signal } = (this.playing = new AbortController());
    this.replay(stream, fromMs, signal).catch(() => signal.aborted || this.socket.destroy());
    return [OK, { Session: this.session, Range: `npt=${(Math.max(0, fromMs - zeroMs) / 1000).toFixed(3)}-` }];
  }

  /** At the pace at which the packets came, for as long as the session has this window. */
  private async replay({ id, folder }: Stream, fromMs: number, signal: AbortSignal): Promise<void> {
    const delayMs = Date.now() - fromMs;
    const until = async (timeMs: number): Promise<void> => {
      if (timeMs + delayMs > Date.now()) await sleep(timeMs + delayMs - Date.now(), undefined, { signal });
      signal.throwIfAborted();
    };
    for (let second = Math.floor(fromMs / 1000); ; second++) {
      await until(second * 1000);
      const packets = await readSecond(folder, second);
      if (packets.length === 0 && (await this.find(id))?.folder !== folder) return void this.socket.end();
      for (const { timeMs, flow, packet } of packets) {
        const channel = this.channels.get(flow);
        if (timeMs < fromMs || channel === undefined) continue;
        if (timeMs + 1 !== this.positionMs) await until(timeMs);
        this.send(writeInterleaved({ channel, packet }));
        this.positionMs = timeMs + 1;
      }
    }
  }

  private send(bytes: Buffer): void {
    if (this.socket.writableLength > MAX_UNSENT_BYTES) throw new Error('The viewer does not read.');
    this.socket.write(bytes);
  }
}

/** The nearest moment that can be played. */
async function within({ folder, seconds }: Stream, timeMs: number): Promise<number> {
  const [oldest = 0] = await recordedSeconds(folder);
  const nowMs = Date.now();
  return Math.min(Math.max(timeMs, oldest ? oldest * 1000 : nowMs, nowMs - seconds * 1000), nowMs - LEAST_DELAY_MS);
}

function describe({ id, sdp }: Stream, url: URL): Answer {
  const { session, media } = readTemplate(sdp);
  const lines = [
    'v=0',
    `o=- ${id} 1 IN IP4 0.0.0.0`,
    session.find((line) => line.startsWith('s=')) ?? 's=-',
    'c=IN IP4 0.0.0.0',
    't=0 0',
    ...session.filter((line) => line.startsWith('a=')),
    'a=control:*',
    'a=range:npt=0-',
    ...media.flatMap((line, track) => [
      `m=${line.media} 0 RTP/AVP ${line.formats}`,
      ...line.lines,
      `a=control:track=${track}`,
    ]),
  ];
  const base = `${url.protocol}//${url.host}/time-shift/${id}/`;
  return [OK, { 'Content-Type': 'application/sdp', 'Content-Base': base }, `${lines.join('\r\n')}\r\n`];
}
