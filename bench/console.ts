// Whether the console's overview keeps its speed as the lab grows, in real Chromium.
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectToLab } from '@bmsc/xmb-client';
import { chromium, type Browser, type Page } from 'playwright-core';
import { startBenchLab, type BenchLab } from './lab';
import type { Measure } from './report';
import { fillWithSessions } from './sessions';
import { percentile } from './statistics';

const COUNTS = [100, 1000];
const PAINTED = 'new Promise((done) => requestAnimationFrame(() => setTimeout(done)))';
const NOTE_FIRST_ROWS = `window.firstRowsMs = new Promise((done) => {
  const changes = new MutationObserver(() => {
    if (!document.querySelector('.bar')) return;
    changes.disconnect();
    ${PAINTED}.then(() => done(performance.now()));
  });
  changes.observe(document, { childList: true, subtree: true });
})`;

interface Tab {
  page: Page;
  /** The CPU time that the page's main thread has used. */
  busyMs: () => Promise<number>;
}

async function openOverview(browser: Browser, lab: BenchLab): Promise<Tab> {
  const { operator } = await connectToLab(lab.file);
  const page = await browser.newPage({ ignoreHTTPSErrors: true, viewport: { width: 1366, height: 800 } });
  await page.addInitScript(NOTE_FIRST_ROWS);
  await page.goto((await operator.call<{ url: string }>('POST', '/console-links')).url);
  await page.waitForSelector('.bar');
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busyMs = async (): Promise<number> => {
    const { metrics } = await devTools.send('Performance.getMetrics');
    return 1000 * (metrics.find(({ name }) => name === 'TaskDuration')?.value ?? NaN);
  };
  return { page, busyMs };
}

async function busyFor({ page, busyMs }: Tab, action: () => Promise<unknown>): Promise<number> {
  const before = await busyMs();
  await action();
  await page.evaluate(PAINTED);
  return (await busyMs()) - before;
}

const TRIALS: { name: string; turns: number; run: (tab: Tab, turn: number) => Promise<number> }[] = [
  {
    name: 'From reload to the first rows',
    turns: 7,
    run: async ({ page }) => {
      await page.reload();
      return page.evaluate<number>('firstRowsMs');
    },
  },
  {
    name: 'CPU time of a key in the search',
    turns: 20,
    run: async (tab, turn) => {
      await tab.page.focus('[type=search]');
      // Every row has the letter, so both tabs draw a whole screen.
      return busyFor(tab, () => tab.page.keyboard.press(turn % 2 ? 'Backspace' : 'e'));
    },
  },
  {
    name: 'CPU time of scrolling a screen',
    turns: 20,
    run: (tab, turn) =>
      busyFor(tab, () =>
        tab.page.evaluate(`document.querySelector('.schedule').scrollTop = ${600 * ((turn + 1) % 4)}`),
      ),
  },
  { name: 'CPU time of two seconds of staying live', turns: 3, run: (tab) => busyFor(tab, () => sleep(2000)) },
];

function findChromium(): string {
  try {
    return execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  } catch (cause) {
    throw new Error('The benchmark "console" needs chromium on the PATH.', { cause });
  }
}

export async function* consoleSuite(): AsyncGenerator<Measure> {
  const browser = await chromium.launch({ executablePath: findChromium() });
  const labs = await Promise.all(COUNTS.map(() => startBenchLab()));
  try {
    await Promise.all(labs.map(({ xmb }, at) => fillWithSessions(xmb, COUNTS[at])));
    const tabs = await Promise.all(labs.map((lab) => openOverview(browser, lab)));
    for (const { name, turns, run } of TRIALS) {
      const samples: number[][] = [[], []];
      // The two tabs take turns, so that both meet the same machine.
      for (let turn = 0; turn < turns; turn++) {
        for (const [at, tab] of tabs.entries()) samples[at].push(await run(tab, turn));
      }
      const [few, many] = samples.map((times) => percentile(times, 0.5));
      yield {
        name: `${name}, 100 and 1,000`,
        measured: `median ${few.toFixed(1)} and ${many.toFixed(1)} ms: ${(many / few).toFixed(2)} x`,
        target: { says: 'at most 2 x', met: many <= 2 * few },
      };
    }
  } finally {
    await browser.close();
    await Promise.all(labs.map((lab) => lab.stop()));
  }
}
