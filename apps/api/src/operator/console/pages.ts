// Serves the console's built files, under a policy that lets the page load nothing from elsewhere.
import { dirname, join } from 'node:path';
import { Problem } from '@bmsc/model';
import { Router, static as serveStatic } from 'express';
import { CONSOLE_ROOT } from './sign-ins';

/** The player feeds its video element through a blob URL. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "media-src 'self' blob:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const HEADERS = {
  'Content-Security-Policy': POLICY,
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cache-Control': 'no-cache',
};

/** The page's own router knows its paths, so every other one below the root is the page. */
const PAGE_PATH = new RegExp(`^${CONSOLE_ROOT}(/(?!(api|assets|push)/)|$)`);

export function consolePages(): Router {
  const root = join(dirname(require.resolve('#package')), 'dist/apps/console');
  // The names of the assets hold a hash of their content.
  const assets = serveStatic(join(root, 'assets'), { immutable: true, maxAge: '1y', index: false, redirect: false });
  return Router()
    .use(`${CONSOLE_ROOT}/assets`, assets)
    .get('/', (_, response) => response.redirect(`${CONSOLE_ROOT}/`))
    .get(PAGE_PATH, (_, response, next) => {
      response.sendFile('index.html', { root, headers: HEADERS, cacheControl: false }, (error) => {
        if (error && !response.headersSent) next(new Problem(404, 'The console is not built. Run "npm run build".'));
      });
    });
}
