// Meets each request before its caller is known, for senders such as ffmpeg that never wait for an answer: their
// bodies are read at once, outlive the connection, and take effect in the order in which they were sent.
import type { IncomingMessage } from 'node:http';
import { PassThrough, type Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { NextFunction, Request, Response } from 'express';
import { lineOf, Lines } from './line';

/** Beyond this, TCP holds the sender back. */
const BUFFER_BYTES = 2 ** 20;

export interface Upload {
  bytes: Readable;
  /** When the last of its body came. */
  endedMs?: number;
  /** Once `bytes` has ended: resolves when its sender's uploads that ended earlier are in line, or have been answered. */
  turn: Promise<unknown>;
  /** Says that it is in line. */
  pass(): void;
}

/** Node drops the unread part of a request when its connection closes, even if all of it had arrived. */
function readAhead(request: IncomingMessage, onComplete: () => void): Readable {
  const bytes = new PassThrough({ writableHighWaterMark: BUFFER_BYTES });
  const finish = (): void => {
    request.off('end', finish).off('close', finish).unpipe(bytes);
    if (!request.complete) return void bytes.destroy(new Error('the connection closed before its end'));
    for (let rest: unknown; (rest = request.read()) !== null;) bytes.write(rest);
    onComplete();
    bytes.end();
  };
  request.on('end', finish).on('close', finish).pipe(bytes, { end: false });
  // A reader that comes later finds the error in the stream.
  return bytes.on('error', () => undefined);
}

/** No event tells of an answer that is given after the connection has closed. */
function whenAnswered(response: Response): Promise<void> {
  const end = response.end.bind(response) as (...args: unknown[]) => Response;
  return new Promise((resolve) => {
    response.end = (...args: unknown[]): Response => {
      resolve();
      return end(...args);
    };
  });
}

@Injectable()
export class Arrivals {
  private readonly uploads = new WeakMap<IncomingMessage, Upload>();
  private readonly unanswered = new Lines();
  private readonly unplaced = new Lines();

  readonly admit = (request: Request, response: Response, next: NextFunction): void => {
    // The router would refuse a bare %. Names are read from `originalUrl`.
    request.url = request.url.replaceAll('%', '%25');
    if (request.method === 'PUT') {
      const line = lineOf(request);
      const answered = whenAnswered(response);
      let pass = (): void => undefined;
      const placed = Promise.race([answered, new Promise<void>((resolve) => (pass = resolve))]);
      const join = (): void => {
        upload.endedMs = Date.now();
        upload.turn = this.unplaced.join(line, placed);
        void this.unanswered.join(line, answered);
      };
      const upload: Upload = { bytes: readAhead(request, join), turn: Promise.resolve(), pass };
      this.uploads.set(request, upload);
      // A refused upload's connection may stay open, and must not keep what was read ahead.
      void answered.then(() => upload.bytes.destroy());
    }
    next();
  };

  uploadOf(request: IncomingMessage): Upload {
    const upload = this.uploads.get(request);
    if (!upload) throw new Error('Only a PUT below /push has an upload.');
    return upload;
  }

  /** Resolves when this sender's uploads that have arrived whole so far have been answered. */
  async settled(request: Request): Promise<void> {
    await this.unanswered.end(lineOf(request));
  }
}
