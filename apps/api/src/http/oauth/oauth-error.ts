// The refusals of the OAuth endpoints, which have a form of their own (RFC 6749 5.2).
import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';

export const oauthErrorSchema = z.object({
  error: z.enum(['invalid_request', 'invalid_client', 'invalid_grant', 'unsupported_grant_type']),
  error_description: z.string(),
});

export class OAuthError extends Error {
  constructor(
    readonly code: z.output<typeof oauthErrorSchema>['error'],
    description: string,
  ) {
    // The RFC allows printable ASCII only, without the quotation mark and the backslash.
    super(description.replaceAll('"', "'").replace(/[^ -~]|\\/g, '?'));
  }
}

@Catch(OAuthError)
export class OAuthErrorFilter implements ExceptionFilter {
  catch({ code, message }: OAuthError, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    response.req.unpipe().resume();
    if (code === 'invalid_client') response.status(401).set('WWW-Authenticate', 'Basic realm="bmsc"');
    else response.status(400);
    response.json({ error: code, error_description: message });
  }
}
