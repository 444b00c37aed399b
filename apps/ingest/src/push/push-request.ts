// What a route below a push URL is given: who asks, and for which path.
import { Problem, quote } from '@bmsc/model';
import type { ProviderRow } from '@bmsc/store';
import type { Request } from 'express';
import { readPushPath, type PushPath } from './push-path';

export interface PushRequest extends PushPath {
  provider: ProviderRow;
  message: Request;
}

export function pushRequest(provider: ProviderRow, message: Request): PushRequest {
  const path = readPushPath(message.originalUrl);
  if (!path) throw new Problem(404, `${quote(message.originalUrl)} lies below no push URL.`);
  return { ...path, provider, message };
}
