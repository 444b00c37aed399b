// Limits failed sign-ins by address, without shutting out the valid credentials that come from the same address.
import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Batcher, done } from '@bmsc/jobs';
import { Environment } from '@bmsc/runtime';
import { type Account, onShareOf, Store } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { accountOf, tooMany } from '../limits/account';
import { RateLimiter } from '../limits/rate-limiter';

/** Beyond these, the credential that was used longest ago is screened again. */
const MAX_FAMILIAR = 10_000;
const MAX_SCREENED_AT_ONCE = 10_000;
/** What an address that is past its limit waits for the verdict on a credential that is new here, right or wrong. */
const PENALTY_MS = 250;

@Injectable()
export class SignInGate {
  private readonly failures: RateLimiter;
  /** The credentials that passed their last check. It grants nothing. */
  private readonly familiar = new LRUCache<string, Account>({ max: MAX_FAMILIAR });

  /** However many guesses arrive, they cost one query at a time. */
  private readonly screening = new Batcher(MAX_SCREENED_AT_ONCE, async (hashes: string[]) => {
    const rows = await onShareOf(undefined, () => this.store.credentials.ownersOf(hashes, Date.now()));
    const owners = new Map(rows.map(({ hash, providerId }) => [hash, accountOf(providerId)]));
    return hashes.map((hash) => done(owners.get(hash)));
  });

  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
  ) {
    this.failures = new RateLimiter(environment.settings.failedSignInsPerMinute / 60, 60);
  }

  /** `hash` is the credential as it is stored. `check` alone decides, and throws if it does not hold. */
  async attempt<Result>(
    request: IncomingMessage,
    hash: string,
    check: (account: Account) => Promise<Result>,
  ): Promise<Result> {
    const account = this.familiar.get(hash) ?? (await this.screen(request.socket.remoteAddress ?? '', hash));
    try {
      const result = await onShareOf(`checks of ${account}`, () => check(account));
      if (account !== 'strangers') this.familiar.set(hash, account);
      return result;
    } catch (error) {
      this.familiar.delete(hash);
      throw error;
    }
  }

  private async screen(address: string, hash: string): Promise<Account> {
    if (this.failures.take(address, 0, performance.now()) > 0) await sleep(PENALTY_MS);
    const owner = await this.screening.add(hash);
    if (owner) return owner;
    const seconds = this.failures.take(address, 1, performance.now());
    if (seconds === 0) return 'strangers';
    const limit = this.environment.settings.failedSignInsPerMinute;
    throw tooMany(
      `These credentials are not valid, and this address has failed more than ${limit} times a minute (failed-sign-ins-per-minute).`,
      seconds,
    );
  }
}
