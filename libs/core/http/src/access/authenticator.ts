// Finds out who sent a request, in either mode of TS 29.116 7.2: a user by its token or secret, or a client certificate.
import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { Batcher, done } from '@bmsc/jobs';
import { Problem, quote, type UserRole } from '@bmsc/model';
import { type CredentialHolder, onShareOf, type ProviderRow, Store } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { challengesFor } from './challenges';
import { checkSameOrigin, checkSignedIn, comesFromConsole, consoleCookie, notSignedIn } from './console-cookie';
import { digestChallenge, isAbout, isDigest, provesSecret, readDigestAnswer } from './digest';
import { DigestNonces } from './digest-nonces';
import { hashSecret } from './secrets';
import { SignInGate } from './sign-in-gate';

export type Caller = { role: 'operator' } | { role: UserRole; provider: ProviderRow };

type Lookup = () => Promise<CredentialHolder | undefined>;

const MAX_DIGEST_USERS_AT_ONCE = 10_000;

const actingAs = new WeakMap<Duplex, string>();

/** The requests on this connection need no credentials: they are those of a control user of the named provider. */
export function actAs(connection: Duplex, provider: string): Duplex {
  actingAs.set(connection, provider);
  return connection;
}

/** Becomes a 401 with fresh challenges. `stale` is for a right secret with a Digest nonce that no longer holds. */
class Unauthorized extends Error {
  constructor(
    detail: string,
    readonly stale = false,
  ) {
    super(detail);
  }
}

/** The user name and password of an `Authorization: Basic` header. */
export function basicCredentials(header = ''): { user: string; password: string } | undefined {
  const encoded = /^Basic\s+(\S+)$/i.exec(header)?.[1];
  if (!encoded) return undefined;
  const [user, ...password] = Buffer.from(encoded, 'base64').toString().replaceAll('\0', '').split(':');
  return { user, password: password.join(':') };
}

/** The token or password of an Authorization header. */
function secretIn(header: string): string | undefined {
  return basicCredentials(header)?.password ?? /^Bearer\s+(\S+)$/i.exec(header)?.[1];
}

/** What stays the same over one sender's requests, before they are checked. Digest shows no secret. */
export function senderIn(header: string, address = ''): string | undefined {
  if (!isDigest(header)) return secretIn(header);
  const answer = readDigestAnswer(header);
  return typeof answer === 'string' ? undefined : `${answer.username} at ${address}`;
}

@Injectable()
export class Authenticator {
  /** Requests with the same credentials share a query that starts after they came, so a revocation counts at once. */
  private readonly lookups = new Batcher(Infinity, async (lookups: Lookup[]) => {
    const holder = await lookups[0]();
    return lookups.map(() => done(holder));
  });

  /** A Digest answer can be checked only against its user's hash. However many guesses come, they cost one query at a time. */
  private readonly digestUsers = new Batcher(MAX_DIGEST_USERS_AT_ONCE, async (clientIds: string[]) => {
    const users = await onShareOf(undefined, () => this.store.credentials.digestUsers(clientIds));
    const byClientId = new Map(users.map((user) => [user.clientId, user]));
    return clientIds.map((clientId) => done(byClientId.get(clientId)));
  });

  private readonly nonces: DigestNonces;

  constructor(
    private readonly store: Store,
    private readonly gate: SignInGate,
  ) {
    this.nonces = new DigestNonces(store);
  }

  /** The operator becomes a control user of the provider that X-Bmsc-Provider names. */
  async identify(request: IncomingMessage): Promise<Caller> {
    const caller = await this.byCredentials(request).catch((error: unknown) => this.refuse(request, error));
    const header = request.headers['x-bmsc-provider'];
    if (!header) return caller;
    if (caller.role !== 'operator') throw new Problem(403, 'Only the operator may send X-Bmsc-Provider.');
    const name = decodeURIComponent(String(header)).replaceAll('\0', '\ufffd');
    const provider = await this.store.providers.findByName(name);
    if (provider) return { role: 'control', provider };
    throw new Problem(404, `There is no provider ${quote(name)}.`);
  }

  /** Throws unless the request comes from a browser that is signed in to the console. */
  async checkConsole(request: IncomingMessage): Promise<void> {
    checkSameOrigin(request);
    const cookie = consoleCookie(request);
    if (!cookie) throw notSignedIn('You are not signed in to the console.');
    await this.gate.attempt(request, hashSecret(cookie), () => checkSignedIn(this.store, request, cookie));
  }

  private async refuse(request: IncomingMessage, error: unknown): Promise<never> {
    if (!(error instanceof Unauthorized)) throw error;
    const digest = digestChallenge(await this.nonces.issue(), error.stale);
    throw new Problem(401, error.message, [], { 'WWW-Authenticate': challengesFor(request, digest) });
  }

  /** An Authorization header decides when there is one, so that users behind one certificate keep their own roles. */
  private async byCredentials(request: IncomingMessage): Promise<Caller> {
    const name = actingAs.get(request.socket);
    if (name !== undefined) return this.byName(name);
    const { authorization } = request.headers;
    if (authorization && isDigest(authorization)) return this.byDigest(request, authorization);
    if (authorization) return this.byHeader(request, authorization);
    if (comesFromConsole(request)) {
      await this.checkConsole(request);
      return { role: 'operator' };
    }
    const certificate = request.socket instanceof TLSSocket ? request.socket.getPeerCertificate() : undefined;
    if (certificate?.fingerprint256) return this.byCertificate(request, certificate.fingerprint256);
    throw new Unauthorized('Send "Authorization: Bearer <token>", or connect with a registered client certificate.');
  }

  private async byName(name: string): Promise<Caller> {
    const provider = await this.store.providers.findByName(name);
    if (provider) return { role: 'control', provider };
    throw new Problem(
      403,
      `This port acts as the provider ${quote(name)} (nmbstf-provider), and there is no such provider.`,
    );
  }

  private async byHeader(request: IncomingMessage, header: string): Promise<Caller> {
    const secret = secretIn(header);
    if (!secret) throw new Unauthorized('The Authorization header must be "Bearer <token>".');
    const hash = hashSecret(secret);
    return this.gate.attempt(request, hash, async () => {
      const clientId = basicCredentials(header)?.user ?? null;
      const holder = await this.lookups.add(
        () => this.store.credentials.holderOfSecret(hash, clientId),
        JSON.stringify([hash, clientId]),
      );
      return toCaller(holder, 'The token is unknown or was revoked.', 'The token has expired.');
    });
  }

  private async byDigest(request: IncomingMessage & { originalUrl?: string }, header: string): Promise<Caller> {
    const answer = readDigestAnswer(header);
    if (typeof answer === 'string') throw new Unauthorized(`The Digest header cannot be used: ${answer}.`);
    if (!isAbout(answer, request.originalUrl ?? request.url ?? '')) {
      throw new Problem(400, `The Digest header is for ${quote(answer.uri)}, which is not what this request asks for.`);
    }
    const named = await this.digestUsers.add(answer.username);
    const user = named && provesSecret(answer, request.method ?? '', named.digestHash) ? named : undefined;
    // To the gate a right answer is the user's secret, and a wrong one a credential that nobody has.
    return this.gate.attempt(request, user?.secretHash ?? hashSecret(header), async () => {
      if (!user) {
        throw new Unauthorized(
          'The client id or secret is wrong. Digest takes no token, and a secret from a release without Digest must be renewed first.',
        );
      }
      if (await this.nonces.use(answer)) return callerOf(user);
      throw new Unauthorized('The Digest nonce has expired, or was used with this nc before. Take the new one.', true);
    });
  }

  private async byCertificate(request: IncomingMessage, fingerprint: string): Promise<Caller> {
    const hash = fingerprint.replaceAll(':', '').toLowerCase();
    return this.gate.attempt(request, hash, async () => {
      const holder = await this.lookups.add(() => this.store.credentials.holderOfCertificate(hash), hash);
      return toCaller(holder, 'The client certificate is not registered.', 'The client certificate is not valid now.');
    });
  }
}

function toCaller(holder: CredentialHolder | undefined, unknown: string, expired: string): Caller {
  if (!holder) throw new Unauthorized(unknown);
  const { notBeforeMs = 0, notAfterMs } = holder;
  if (Date.now() < notBeforeMs || Date.now() >= (notAfterMs ?? Infinity)) throw new Unauthorized(expired);
  return callerOf(holder);
}

function callerOf({ role, id, name, entitlement }: CredentialHolder): Caller {
  return role ? { role, provider: { id, name, entitlement } } : { role: 'operator' };
}
