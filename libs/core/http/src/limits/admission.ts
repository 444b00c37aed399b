// Keeps each provider, and the operator, within its rate and its number of requests in progress on one port.
import type { IncomingMessage } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import { Environment } from '@bmsc/runtime';
import { type Account, onShareOf } from '@bmsc/store';
import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import { from, lastValueFrom, type Observable } from 'rxjs';
import type { Identified } from '../access/guard';
import { accountOf, tooMany } from './account';
import { countBodyAgainst, freeBody, holdAnswer } from './body-memory';
import { visitOf, type Visit } from './connections';
import { RateLimiter } from './rate-limiter';

interface Load {
  requests: number;
  heldBytes: number;
  unreadBytes: number;
}

@Injectable()
export class Admission implements NestInterceptor {
  private readonly rate: RateLimiter;
  /** Only of the accounts that have a request in progress. */
  private readonly loads = new Map<Account, Load>();

  constructor(private readonly environment: Environment) {
    this.rate = new RateLimiter(environment.settings.providerRequestsPerSecond);
  }

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const request = context.switchToHttp().getRequest<Identified>();
    const { caller } = request;
    if (!caller) return next.handle();
    const account = accountOf(caller.role === 'operator' ? null : caller.provider.id);
    return from(this.run(account, request, () => lastValueFrom(next.handle())));
  }

  /** A request is in progress until both its work and its answer have ended: hanging up frees no place. */
  async run<Result>(account: Account, request: IncomingMessage, work: () => Promise<Result>): Promise<Result> {
    const { providerRequestsAtOnce: atOnce, providerRequestsPerSecond: perSecond } = this.environment.settings;
    const load = this.loads.get(account) ?? { requests: 0, heldBytes: 0, unreadBytes: 0 };
    if (load.requests >= atOnce) {
      throw tooMany(`You have ${atOnce} requests in progress, which is the limit (provider-requests-at-once).`);
    }
    const seconds = this.rate.take(account, 1, performance.now());
    if (seconds > 0) {
      throw tooMany(`You have sent more than ${perSecond} requests a second (provider-requests-per-second).`, seconds);
    }
    const visit = visitOf(request);
    visit?.keep();
    load.requests++;
    this.loads.set(account, load);
    countBodyAgainst(load, request);
    try {
      return await onShareOf(account, work);
    } finally {
      freeBody(request);
      void this.leave(account, load, visit);
    }
  }

  private async leave(account: Account, load: Load, visit: Visit | undefined): Promise<void> {
    // Nest writes a route's result after its interceptors have ended.
    await setImmediate();
    if (visit) await holdAnswer(load, visit.response, visit.ended);
    if (--load.requests === 0) this.loads.delete(account);
  }
}
