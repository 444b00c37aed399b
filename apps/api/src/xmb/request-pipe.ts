// Validates the body of a service or a session before the route sees it.
import { readJson, RequestParam } from '@bmsc/http';
import { prefersStrict, type Handling, type XmbRequest } from '@bmsc/xmb-format';
import type { PipeTransform } from '@nestjs/common';
import type { Request } from 'express';

type Reader = (body: unknown, handling: Handling) => XmbRequest<unknown>;

export const PREFER = { Prefer: 'With "handling=strict", an unknown property is refused and not ignored.' };

class RequestPipe implements PipeTransform<Request> {
  constructor(private readonly read: Reader) {}

  async transform(request: Request): Promise<XmbRequest<unknown>> {
    const handling = { strict: prefersStrict(request.get('Prefer')), replaces: request.method === 'PUT' };
    return this.read(await readJson(request), handling);
  }
}

export const XmbBody = (read: Reader): ParameterDecorator => RequestParam(new RequestPipe(read));
