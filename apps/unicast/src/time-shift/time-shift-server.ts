// Serves the time-shift windows of Streaming sessions by RTSP.
import type { Socket } from 'node:net';
import { RateLimiter, RtspBranch } from '@bmsc/http';
import { Environment } from '@bmsc/runtime';
import { recordedSdp, timeShiftWindow } from '@bmsc/spool';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Lookups } from '../limits/lookups';
import { type Stream, Viewer } from './viewer';

const MAX_VIEWERS = 256;

@Injectable()
export class TimeShiftServer implements OnModuleDestroy {
  private readonly sockets = new Set<Socket>();
  private readonly requests: RateLimiter;

  constructor(
    private readonly lookups: Lookups,
    private readonly environment: Environment,
    branch: RtspBranch,
  ) {
    this.requests = new RateLimiter(environment.settings.unicastRequestsPerSecond);
    branch.accept = (socket) => this.accept(socket);
  }

  onModuleDestroy(): void {
    for (const socket of this.sockets) socket.destroy();
  }

  private accept(socket: Socket): void {
    this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
    const isOneTooMany = this.sockets.size > MAX_VIEWERS;
    const admits = (): boolean =>
      !isOneTooMany && this.requests.take(socket.remoteAddress ?? '', 1, performance.now()) === 0;
    new Viewer(socket, (id) => this.find(id), admits).serve().catch((err: unknown) => {
      this.environment.log.debug({ err }, 'A time-shift viewer was dropped');
      socket.destroy();
    });
  }

  private async find(id: number): Promise<Stream | undefined> {
    const session = await this.lookups.read(['time-shift', id], (db) => db.sessions.find(id));
    const window = session && timeShiftWindow(session, this.environment.settings);
    const sdp = session && recordedSdp(session);
    return window && sdp ? { ...window, id, sdp } : undefined;
  }
}
