// The order of the uploads that one sender makes to one session.
import type { IncomingMessage } from 'node:http';
import { TLSSocket } from 'node:tls';
import { senderIn } from '@bmsc/http';
import type { Request } from 'express';

function senderOf({ headers: { authorization, cookie }, socket }: IncomingMessage): string | undefined {
  if (authorization) return senderIn(authorization, socket.remoteAddress);
  return `${cookie} ${socket instanceof TLSSocket && socket.getPeerCertificate()?.fingerprint256}`;
}

/** Requests join a line before they are authorized. By session alone, anyone could hold up another's uploads. */
export function lineOf(request: Request): string {
  return `${Number(/\/push\/(\d+)/.exec(request.originalUrl)?.[1])} ${senderOf(request)}`;
}

/** For each line, what has yet to happen. */
export class Lines {
  private readonly last = new Map<string, Promise<void>>();

  async end(line: string): Promise<void> {
    await this.last.get(line);
  }

  /** Resolves when all that joined earlier has happened. */
  join(line: string, event: Promise<void>): Promise<void> {
    const turn = this.end(line);
    const last = Promise.all([turn, event]).then(() => {
      if (this.last.get(line) === last) this.last.delete(line);
    });
    this.last.set(line, last);
    return turn;
  }
}
