// Sends a repair answer from the spool, and none of an object's bytes once they have been altered.
import { fstatSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { ALTERED, checkObject, MISSING, Spool, unservable } from '@bmsc/spool';
import { Store, type AiredObjectRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import { Limits } from '../limits/limits';
import { UnicastMeter } from '../monitoring/unicast-meter';
import type { Answer, Section } from './answer';
import { notFound } from './find-object';

/** All providers' files come from this one origin, so none may run as a page. */
export const INERT = { 'X-Content-Type-Options': 'nosniff', 'Content-Security-Policy': 'sandbox' };

@Injectable()
export class AnswerSender {
  constructor(
    private readonly store: Store,
    private readonly spool: Spool,
    private readonly limits: Limits,
    private readonly meter: UnicastMeter,
  ) {}

  /** The first file is opened before the first header leaves, so an answer that has begun outlives its window. */
  async send(response: Response, answer: Answer): Promise<void> {
    const { status, sections } = answer;
    const bytes = sections.reduce((sum, section) => sum + section.bytes, 0);
    const headers = { ...INERT, ...answer.headers, 'Content-Length': bytes };
    if (response.req.method === 'HEAD') {
      await (await this.open(sections[0].object)).close();
      return void response.writeHead(status, headers).end();
    }
    this.limits.spend(response, bytes);
    const body = this.read(sections);
    try {
      const first = await body.next();
      this.count(answer, bytes);
      response.writeHead(status, headers);
      if (first.done) return void response.end();
      if (first.value.length === bytes) return void response.end(first.value);
      response.write(first.value);
      await pipeline(body, response);
    } finally {
      // Waits for the repair thread, which may still be reading the file.
      await body.return(undefined);
    }
  }

  private async *read(sections: Section[]): AsyncGenerator<Uint8Array> {
    for (const section of sections) {
      const file = await this.open(section.object);
      const wholeAtMs = this.spool.wholeAtMs(section.object.hash);
      try {
        for await (const piece of section.read(file)) {
          if (fstatSync(file.fd).mtimeMs !== wholeAtMs) throw unservable(ALTERED);
          yield piece;
        }
      } finally {
        await file.close();
      }
    }
  }

  private async open({ hash, location }: AiredObjectRow): Promise<FileHandle> {
    const file = await open(this.spool.pathOf(hash)).catch(() => undefined);
    if (file && fstatSync(file.fd).mtimeMs === this.spool.wholeAtMs(hash)) return file;
    await file?.close();
    const fault = await checkObject(this.store, this.spool, hash);
    if (fault) throw fault === MISSING ? notFound(location) : unservable(fault);
    return open(this.spool.pathOf(hash));
  }

  private count({ status, symbols }: Answer, bytes: number): void {
    const kind = symbols !== undefined ? 'symbols' : status === 206 ? 'ranges' : 'whole';
    this.meter.repairRequests.inc({ kind });
    this.meter.repairBytes.inc({ kind }, bytes);
    this.meter.repairSymbols.inc(symbols ?? 0);
  }
}
