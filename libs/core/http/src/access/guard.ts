// Every route declares the permission that it needs. One that declares nothing is closed to all.
import type { IncomingMessage } from 'node:http';
import { PERMISSIONS_OF_ROLE, Problem, rolesWith, type Permission } from '@bmsc/model';
import type { ProviderRow } from '@bmsc/store';
import { createParamDecorator, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { Authenticator, type Caller } from './authenticator';

export type Identified = IncomingMessage & { caller?: Caller };

export const Needs = Reflector.createDecorator<Permission | 'nothing'>();

/** The calling provider, on a route that needs one of a provider's permissions. */
export function providerOf(context: ExecutionContext): ProviderRow {
  const { caller } = context.switchToHttp().getRequest<Identified>();
  if (!caller || caller.role === 'operator') throw new Error('This route does not need a provider.');
  return caller.provider;
}

export const Provider = createParamDecorator((_: unknown, context: ExecutionContext) => providerOf(context));

@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly authenticator: Authenticator,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const needed = this.reflector.getAllAndOverride(Needs, [context.getHandler(), context.getClass()]);
    if (needed === 'nothing') return true;
    const request = context.switchToHttp().getRequest<Identified>();
    const caller = await this.authenticator.identify(request);
    if (!PERMISSIONS_OF_ROLE[caller.role].includes(needed)) {
      throw new Problem(403, `This needs the role ${rolesWith(needed).join(' or ')}; yours is ${caller.role}.`);
    }
    request.caller = caller;
    return true;
  }
}
