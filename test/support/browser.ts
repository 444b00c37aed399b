// The console in real Chromium. A test fails on any error in the page, and on any request to another origin.
import { delimiter, join } from 'node:path';
import { existsSync } from 'node:fs';
import { chromium, type Browser, type BrowserContext, type BrowserContextOptions, type Page } from 'playwright-core';
import type { Json } from './json';
import type { Lab } from './lab';

const WAIT_MS = 60_000;

export const consoleUrl = (lab: Lab, path = '/') => new URL(`/console${path}`, lab.file.xmb).href;

export const newLink = async (lab: Lab) => (await lab.operator.call<Json>('POST', '/console-links')).url as string;

/** Call it inside `needs('chromium').describe`, after `useLab`. */
export function useBrowser(lab: Lab) {
  let browser: Browser;
  const contexts: BrowserContext[] = [];
  const faults: string[] = [];
  const expected = new Set<number>();

  beforeAll(async () => {
    const places = process.env.PATH!.split(delimiter).map((folder) => join(folder, 'chromium'));
    const args = ['--autoplay-policy=no-user-gesture-required'];
    browser = await chromium.launch({ executablePath: places.find(existsSync), args });
  });
  const closePages = () => Promise.all(contexts.splice(0).map((context) => context.close()));
  // Whichever hook runs first, no page may still be asking for what the lab deletes after a test.
  const tidy = lab.tidy.bind(lab);
  lab.tidy = () => closePages().then(tidy);
  afterEach(async () => {
    await closePages();
    expected.clear();
    expect(faults.splice(0)).toEqual([]);
  });
  afterAll(() => browser.close());

  /** A browser profile of its own, not signed in. */
  async function blank(options: BrowserContextOptions = {}): Promise<Page> {
    const viewport = { width: 1366, height: 800 };
    const context = await browser.newContext({ ignoreHTTPSErrors: true, viewport, ...options });
    contexts.push(context);
    context.setDefaultTimeout(WAIT_MS);
    const fault = (what: string) => contexts.includes(context) && faults.push(what);
    context.on('weberror', (error) => fault(String(error.error().stack)));
    context.on('dialog', (dialog) => (fault(`A dialog opened: ${dialog.message()}`), dialog.dismiss()));
    context.on('console', (message) => {
      const status = Number(/^Failed to load resource: .* status of (\d+)/.exec(message.text())?.[1]);
      if (message.type() === 'error' && !expected.has(status)) fault(`${message.text()} ${message.location().url}`);
    });
    context.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(lab.file.xmb).origin) fault(`Asked for ${request.url()}`);
    });
    return context.newPage();
  }

  /** Signs in by a new link, and goes to a path below /console. */
  async function signIn(page: Page, path: string): Promise<Page> {
    await page.goto((await newLink(lab)).replace('/#', `${path}#`));
    await page.getByRole('button', { name: 'Sign out' }).waitFor();
    return page;
  }

  const open = async (path = '/', options?: BrowserContextOptions) => signIn(await blank(options), path);

  return {
    blank,
    signIn,
    open,
    /** The page of a session of the provider `lab`. */
    openSession: ({ serviceId, id }: { serviceId: number; id: number }, options?: BrowserContextOptions) =>
      open(`/services/lab/${serviceId}/sessions/${id}`, options),
    /** Chromium logs every refused request as an error. This excuses those of one status, for this test. */
    expectRefusal: (status: number) => void expected.add(status),
  };
}
