// A user's access token, asked for when it is needed and again before it ends (RFC 6749 4.4).

export interface Grant {
  access_token: string;
  expires_in: number;
}

/** The share of its lifetime for which a token is used. */
const USED_SHARE = 0.8;

export class AccessToken {
  private held: { token: Promise<string>; untilMs: number } | undefined;

  constructor(private readonly ask: () => Promise<Grant>) {}

  /** Callers at one time share one request. */
  get(): Promise<string> {
    if (this.held && Date.now() < this.held.untilMs) return this.held.token;
    const askedMs = Date.now();
    const token = this.ask().then(
      (grant) => {
        held.untilMs = askedMs + grant.expires_in * 1000 * USED_SHARE;
        return grant.access_token;
      },
      (error: unknown) => {
        held.untilMs = 0;
        throw error;
      },
    );
    const held = (this.held = { token, untilMs: Infinity });
    return token;
  }

  /** Gives the token that was held, if any. */
  forget(): Promise<string> | undefined {
    const token = this.held?.token;
    this.held = undefined;
    return token;
  }
}
