// The routes by which a browser signs in to the console and out of it.
import {
  Authenticator,
  checkSameOrigin,
  consoleCookie,
  consoleCookieName,
  Described,
  hashSecret,
  Needs,
  readDocument,
  SignInGate,
} from '@bmsc/http';
import { field, parseJson, Problem, read, resource } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { Store } from '@bmsc/store';
import { Controller, Get, Header, HttpCode, Post, Req, Res } from '@nestjs/common';
import type { CookieOptions, Request, Response } from 'express';
import { z } from 'zod';
import { OPERATOR_ROOT } from '../operator-root';
import { CONSOLE_ROOT, newSignInLink, SIGN_IN_LIFETIME_MS, signIn, signOut, type SignInLink } from './sign-ins';

const MAX_BODY_BYTES = 4096;

const secretSchema = resource({ secret: field.text(1000).trim().describe("Of a link, or the operator's token.") });
const csrfSchema = z.object({ csrf: z.string().describe('For the header X-Bmsc-Csrf.') });
const linkSchema = z.object({ url: z.string(), expires: z.int().describe('Unix seconds.') });
const standingSchema = z.object({
  'signed-in': z.boolean(),
  ca: z.string().optional().describe("The path of the authority's certificate, for the curl commands."),
});

@Controller()
@Needs('nothing')
export class ConsoleController {
  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
    private readonly authenticator: Authenticator,
    private readonly gate: SignInGate,
  ) {}

  @Post(`${OPERATOR_ROOT}/console-links`)
  @Needs('operate')
  @Header('Cache-Control', 'no-store')
  @Described({ summary: 'Make a link that signs one browser in to the console', answer: linkSchema })
  link(): Promise<SignInLink> {
    return newSignInLink(this.store, this.environment.urls.api);
  }

  @Post(`${CONSOLE_ROOT}/api/sign-in`)
  @HttpCode(200)
  @Header('Cache-Control', 'no-store')
  @Described({ summary: "Exchange a secret for the console's cookie", body: secretSchema, answer: csrfSchema })
  async signIn(
    @Req() request: Request,
    @Res({ passthrough: true }) response: Response,
  ): Promise<z.output<typeof csrfSchema>> {
    checkSameOrigin(request);
    const { secret } = read(secretSchema, parseJson(await readDocument(request, MAX_BODY_BYTES)) ?? {});
    const { cookie, csrf } = await this.gate.attempt(request, hashSecret(secret), () => signIn(this.store, secret));
    response.cookie(consoleCookieName(request), cookie, { ...this.cookieOptions(), maxAge: SIGN_IN_LIFETIME_MS });
    return { csrf };
  }

  @Get(`${CONSOLE_ROOT}/api/standing`)
  @Header('Cache-Control', 'no-store')
  @Described({ summary: 'Whether this browser is signed in', answer: standingSchema })
  async standing(@Req() request: Request): Promise<z.output<typeof standingSchema>> {
    const { settings, tls } = this.environment;
    try {
      await this.authenticator.checkConsole(request);
      return { 'signed-in': true, ca: settings.tls ? tls.caPath : undefined };
    } catch (error) {
      if (error instanceof Problem) return { 'signed-in': false };
      throw error;
    }
  }

  @Post(`${CONSOLE_ROOT}/api/sign-out`)
  @HttpCode(204)
  @Described({ summary: "End this browser's sign-in" })
  async signOut(@Req() request: Request, @Res({ passthrough: true }) response: Response): Promise<void> {
    const cookie = consoleCookie(request);
    if (!cookie) return;
    await this.authenticator.checkConsole(request);
    await signOut(this.store, cookie);
    response.clearCookie(consoleCookieName(request), this.cookieOptions());
  }

  private cookieOptions(): CookieOptions {
    return { httpOnly: true, sameSite: 'strict', secure: this.environment.settings.tls };
  }
}
