// The port on which a node takes streams from senders: a connection for each, with packets in and an MPEG-2 TS out.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { FRAME, MAX_FRAME_BYTES, readFrames, TranscodeError, writeFrame, type Hello } from '@bmsc/transcoding';
import { StreamConversion, type Link } from './convert-stream';
import type { FfmpegWorkspace } from './ffmpeg-workspace';
import type { Feed } from './stream-feed';

const PATIENCE_MS = 5000;
const ALIVE_EVERY_MS = 1000;
const MAX_CONNECTIONS = 1024;

type Frames = ReturnType<typeof readFrames>;

export class StreamServer {
  /** Senders read it in the database, which nobody else can. */
  readonly token = randomBytes(24).toString('hex');
  private readonly connections = new Map<Socket, Promise<void>>();
  private readonly server = createServer({ noDelay: true }, (socket) => {
    const served = this.serve(socket.on('error', () => undefined)).catch(() => void socket.destroy());
    this.connections.set(socket, served);
    socket.on('close', () => void served.then(() => this.connections.delete(socket)));
  });

  constructor(private readonly workspace: FfmpegWorkspace) {}

  async listen(): Promise<number> {
    const { host, transcodePort } = this.workspace.environment.settings;
    this.server.maxConnections = MAX_CONNECTIONS;
    await once(this.server.listen(transcodePort, host), 'listening').catch((error: NodeJS.ErrnoException) => {
      throw new Error(`port ${transcodePort} cannot be opened (${error.code}); set transcode-port`);
    });
    return (this.server.address() as AddressInfo).port;
  }

  async close(): Promise<void> {
    this.server.close();
    for (const socket of this.connections.keys()) socket.destroy();
    await Promise.all(this.connections.values());
  }

  private async serve(socket: Socket): Promise<void> {
    const stop = new AbortController();
    socket.on('close', () => stop.abort());
    const hangUpSoon = (): NodeJS.Timeout => setTimeout(() => socket.destroy(), PATIENCE_MS).unref();
    const frames = readFrames(socket);
    const timer = hangUpSoon();
    const sessionId = await this.greet(frames).finally(() => clearTimeout(timer));
    let feed: Feed | undefined;
    const pump = (next: Feed): void => {
      if (!feed) drain(frames, (flow, packet) => feed?.(flow, packet)).catch(() => socket.destroy());
      feed = next;
    };
    const output = async (bytes: Buffer): Promise<void> => {
      for (let at = 0; at < bytes.length; at += MAX_FRAME_BYTES) {
        const frame = writeFrame(FRAME.output, bytes.subarray(at, at + MAX_FRAME_BYTES));
        await new Promise((sent) => socket.write(frame, sent));
      }
    };
    const alive = setInterval(
      () => socket.writableLength === 0 && socket.write(writeFrame(FRAME.output)),
      ALIVE_EVERY_MS,
    );
    const last = await this.convert(sessionId, { pump, output }, stop).finally(() => clearInterval(alive));
    // To close with packets unread would reset the connection, and lose the frames that are on their way.
    pump(() => undefined);
    socket.setKeepAlive(true, PATIENCE_MS).end(last);
  }

  private async greet(frames: Frames): Promise<number> {
    const { value: first } = await frames.next();
    const { token, sessionId } = JSON.parse(first?.type === FRAME.hello ? first.payload.toString() : '{}') as Hello;
    if (!timingSafeEqual(Buffer.from(token), Buffer.from(this.token))) throw new Error('The token is wrong.');
    return sessionId;
  }

  /** Gives the last frame. */
  private async convert(sessionId: number, link: Link, stop: AbortController): Promise<Buffer> {
    const { meter, environment } = this.workspace;
    const load = meter.load.stream;
    if (load.running >= load.limit)
      return writeFrame(FRAME.failed, `the node is busy with its limit of ${load.limit} streams (transcode-streams)`);
    load.running++;
    try {
      const ending = await new StreamConversion(this.workspace, link, stop).run(sessionId);
      meter.ended('stream', 'done');
      return writeFrame(FRAME[ending]);
    } catch (error) {
      const isForeseen = error instanceof TranscodeError;
      // The sender hangs up when the session ends or changes.
      const isOver = !isForeseen && stop.signal.aborted;
      meter.ended('stream', isOver ? 'done' : 'failed');
      if (isForeseen) return writeFrame(FRAME.failed, error.message);
      if (!isOver) environment.log.error({ err: error, sessionId }, 'Transcoding failed');
      return writeFrame(FRAME.failed, 'the node had an error (see its log)');
    } finally {
      load.running--;
      stop.abort();
    }
  }
}

async function drain(frames: Frames, feed: Feed): Promise<void> {
  for await (const { type, payload } of frames) await feed(type, payload);
}
