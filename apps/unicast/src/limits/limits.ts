// Keeps each client address within its rates, and the requests under way within a number.
import type { ServerResponse } from 'node:http';
import { RateLimiter } from '@bmsc/http';
import { Problem } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { Injectable } from '@nestjs/common';
import { UnicastMeter } from '../monitoring/unicast-meter';

const MAX_UNDER_WAY = 8192;

/** A refusal that another server need not share. */
export class Overload extends Problem {}

@Injectable()
export class Limits {
  private readonly requests: RateLimiter;
  private readonly bytes: RateLimiter;
  private underWay = 0;

  constructor(
    { settings }: Environment,
    private readonly meter: UnicastMeter,
  ) {
    this.requests = new RateLimiter(settings.unicastRequestsPerSecond);
    this.bytes = new RateLimiter(settings.unicastRateKbps * 125);
  }

  /** Call it first. The request counts as under way until its response closes. */
  admit(response: ServerResponse): void {
    this.charge('requests', response, 1, 'too many requests (unicast-requests-per-second)');
    if (this.underWay >= MAX_UNDER_WAY) {
      this.meter.refusals.inc({ reason: 'busy' });
      throw new Overload(503, `The BM-SC is answering ${MAX_UNDER_WAY} requests already.`, [], { 'Retry-After': '1' });
    }
    if (response.closed) return;
    this.underWay++;
    response.once('close', () => this.underWay--);
  }

  spend(response: ServerResponse, bytes: number): void {
    this.charge('bytes', response, bytes, 'too many bytes (unicast-rate-kbps)');
  }

  private charge(reason: 'requests' | 'bytes', { req }: ServerResponse, amount: number, what: string): void {
    const seconds = this[reason].take(req.socket.remoteAddress ?? '', amount, performance.now());
    if (seconds === 0) return;
    this.meter.refusals.inc({ reason });
    throw new Overload(429, `This address has had ${what}; wait ${seconds} s.`, [], { 'Retry-After': String(seconds) });
  }
}
