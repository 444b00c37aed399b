// Answers 404 for a distribution session that is not the caller's, before the body is looked at.
import { providerOf } from '@bmsc/http';
import { Store } from '@bmsc/store';
import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import type { Request } from 'express';
import type { Observable } from 'rxjs';
import { findDistSession } from './find-dist-session';

/** Not a guard, because those run before a request is admitted to the database. */
@Injectable()
export class OwnSession implements NestInterceptor {
  constructor(private readonly store: Store) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const { params } = context.switchToHttp().getRequest<Request<{ distSessionRef: string }>>();
    await findDistSession(this.store, providerOf(context), params.distSessionRef);
    return next.handle();
  }
}
