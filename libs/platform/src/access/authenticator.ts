// Finds out who sent a request, in either mode of TS 26.348 5.2.3: by token, or by client certificate.
import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { Problem, quote, type Entitlement, type UserRole } from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';
import { Batcher, done } from '../jobs/batcher';
import { ProviderRow } from '../store/entities';
import { Store } from '../store/store';
import { checkSameOrigin, checkSignedIn, comesFromConsole, consoleCookie, notSignedIn } from './console-cookie';
import { hashSecret } from './secrets';
import { SignInGate } from './sign-in-gate';

export type Caller = { role: 'operator' } | { role: UserRole; provider: ProviderRow };

interface Match {
  role: UserRole | null;
  id: number;
  name: string;
  entitlement: Entitlement;
  notBeforeMs?: number;
  notAfterMs: number | null;
}

const PROVIDER = 'providers.id, providers.name, providers.entitlement';

const actingAs = new WeakMap<Duplex, string>();

/** The requests on this connection need no credentials: they are those of a control user of the named provider. */
export function actAs(connection: Duplex, provider: string): Duplex {
  actingAs.set(connection, provider);
  return connection;
}

function unauthorized(detail: string): Problem {
  // Basic is offered for WebDAV clients that know nothing else.
  return new Problem(401, detail, [], { 'WWW-Authenticate': 'Basic realm="bmsc", Bearer realm="bmsc"' });
}

/** The user name and password of an `Authorization: Basic` header. */
export function basicCredentials(header = ''): { user: string; password: string } | undefined {
  const encoded = /^Basic\s+(\S+)$/i.exec(header)?.[1];
  if (!encoded) return undefined;
  const [user, ...password] = Buffer.from(encoded, 'base64').toString().replaceAll('\0', '').split(':');
  return { user, password: password.join(':') };
}

/** The token or password of an Authorization header. */
export function secretIn(header: string): string | undefined {
  return basicCredentials(header)?.password ?? /^Bearer\s+(\S+)$/i.exec(header)?.[1];
}

@Injectable()
export class Authenticator {
  /** Requests with the same credentials share a query that starts after they came, so a revocation counts at once. */
  private readonly lookups = new Batcher(Infinity, async (queries: { text: string; values: unknown[] }[]) => {
    const [match] = await this.store.db.query<(Match | undefined)[]>(queries[0].text, queries[0].values);
    return queries.map(() => done(match));
  });

  constructor(
    private readonly store: Store,
    private readonly gate: SignInGate,
  ) {}

  /** The operator becomes a control user of the provider that X-Bmsc-Provider names. */
  async identify(request: IncomingMessage): Promise<Caller> {
    const caller = await this.byCredentials(request);
    const header = request.headers['x-bmsc-provider'];
    if (!header) return caller;
    if (caller.role !== 'operator') throw new Problem(403, 'Only the operator may send X-Bmsc-Provider.');
    const name = decodeURIComponent(String(header)).replaceAll('\0', '\ufffd');
    const provider = await this.store.db.findOneBy(ProviderRow, { name });
    if (provider) return { role: 'control', provider };
    throw new Problem(404, `There is no provider ${quote(name)}.`);
  }

  /** Throws unless the request comes from a browser that is signed in to the console. */
  async checkConsole(request: IncomingMessage): Promise<void> {
    checkSameOrigin(request);
    const cookie = consoleCookie(request);
    if (!cookie) throw notSignedIn('You are not signed in to the console.');
    await this.gate.attempt(request, hashSecret(cookie), () => checkSignedIn(this.store.db, request, cookie));
  }

  /** An Authorization header decides when there is one, so that users behind one certificate keep their own roles. */
  private async byCredentials(request: IncomingMessage): Promise<Caller> {
    const name = actingAs.get(request.socket);
    if (name !== undefined) return this.byName(name);
    const { authorization } = request.headers;
    if (authorization) return this.byHeader(request, authorization);
    if (comesFromConsole(request)) {
      await this.checkConsole(request);
      return { role: 'operator' };
    }
    const certificate = request.socket instanceof TLSSocket ? request.socket.getPeerCertificate() : undefined;
    if (certificate?.fingerprint256) return this.byCertificate(request, certificate.fingerprint256);
    throw unauthorized('Send "Authorization: Bearer <token>", or connect with a registered client certificate.');
  }

  private async byName(name: string): Promise<Caller> {
    const provider = await this.store.db.findOneBy(ProviderRow, { name });
    if (provider) return { role: 'control', provider };
    throw new Problem(
      403,
      `This port acts as the provider ${quote(name)} (nmbstf-provider), and there is no such provider.`,
    );
  }

  private async byHeader(request: IncomingMessage, header: string): Promise<Caller> {
    const secret = secretIn(header);
    if (!secret) throw unauthorized('The Authorization header must be "Bearer <token>".');
    const hash = hashSecret(secret);
    return this.gate.attempt(request, hash, async () => {
      const match = await this.find(
        `SELECT users.role, ${PROVIDER}, tokens.expires_ms AS "notAfterMs" FROM tokens
         LEFT JOIN users ON users.id = tokens.user_id LEFT JOIN providers ON providers.id = users.provider_id
       WHERE tokens.hash = $1
       UNION ALL
       SELECT users.role, ${PROVIDER}, NULL FROM users JOIN providers ON providers.id = users.provider_id
       WHERE users.client_id = $2 AND users.secret_hash = $1`,
        [hash, basicCredentials(header)?.user ?? null],
      );
      return toCaller(match, 'The token is unknown or was revoked.', 'The token has expired.');
    });
  }

  private async byCertificate(request: IncomingMessage, fingerprint: string): Promise<Caller> {
    const hash = fingerprint.replaceAll(':', '').toLowerCase();
    return this.gate.attempt(request, hash, async () => {
      const match = await this.find(
        `SELECT role, ${PROVIDER}, not_before_ms AS "notBeforeMs", not_after_ms AS "notAfterMs"
       FROM certificates JOIN providers ON providers.id = provider_id WHERE fingerprint = $1`,
        [hash],
      );
      return toCaller(match, 'The client certificate is not registered.', 'The client certificate is not valid now.');
    });
  }

  private find(text: string, values: unknown[]): Promise<Match | undefined> {
    return this.lookups.add({ text, values }, JSON.stringify(values));
  }
}

function toCaller(match: Match | undefined, unknown: string, expired: string): Caller {
  if (!match) throw unauthorized(unknown);
  const { role, id, name, entitlement, notBeforeMs = 0, notAfterMs } = match;
  if (Date.now() < notBeforeMs || Date.now() >= (notAfterMs ?? Infinity)) throw unauthorized(expired);
  return role ? { role, provider: { id, name, entitlement } } : { role: 'operator' };
}
