// The requests that a role makes on a provider's word, under the host policy of its entitlement.
import type { IncomingMessage } from 'node:http';
import { networkInterfaces } from 'node:os';
import { type HostPolicy, type OutboundRequest, PolicedHttp } from '@bmsc/http-client';
import type { Entitlement } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';

export type { OutboundRequest };

export function hostPolicyOf(entitlement: Entitlement, { ownPorts: ports }: Environment): HostPolicy {
  const addresses = Object.values(networkInterfaces()).flatMap((list = []) => list.map(({ address }) => address));
  return { hosts: entitlement.hosts, allowHttp: entitlement['allow-http'], own: { addresses, ports } };
}

@Injectable()
export class Outbound implements OnApplicationShutdown {
  private readonly http: PolicedHttp;

  constructor(private readonly environment: Environment) {
    this.http = new PolicedHttp(environment.tls);
  }

  /** The caller reads or destroys the answer, whose `url` is the one after any redirects. */
  send(entitlement: Entitlement, outbound: OutboundRequest): Promise<IncomingMessage> {
    return this.http.send(hostPolicyOf(entitlement, this.environment), outbound);
  }

  onApplicationShutdown(): void {
    this.http.close();
  }
}
