// A bearer's instruments in real Chromium: the chart under loss, documents, a capture, and a live channel that plays.
import { randomBytes } from 'node:crypto';
import type { Page } from 'playwright-core';
import { useBrowser } from '../support/browser';
import { eventually } from '../support/eventually';
import { applicationOf, type Packaging, pushEndlessly } from '../support/ffmpeg-source';
import { useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { needs } from '../support/needs';
import { malformedFrames, tsharkFields } from '../support/tshark';

const WAIT_MS = 60_000;

needs('chromium').describe("a bearer's instruments", () => {
  const lab = useLab();
  const browser = useBrowser(lab);

  const reading = async (page: Page, name: string) =>
    parseFloat(await page.getByRole('group', { name, exact: true }).locator('strong').innerText());
  const lossSlider = (page: Page) => page.getByRole('slider', { name: 'Channel loss' });

  /** How many pixels of the chart have the colour of a token. */
  const painted = (page: Page, token: string): Promise<number> =>
    page.evaluate(`(() => {
      const canvas = document.querySelector('.rate-chart canvas');
      const colour = parseInt(getComputedStyle(canvas).getPropertyValue('${token}').slice(1), 16);
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((red, at) => at % 4 === 0 && ((red << 16) | (data[at + 1] << 8) | data[at + 2]) === colour).length;
    })()`);

  async function carousel() {
    const session = await lab.pushSession({
      'max-ingest-bitrate': 2000,
      'files-session': { 'carousel-mode': 'back-to-back' },
    });
    await session.push('<b>update.bin', randomBytes(300_000));
    return session;
  }

  it('charts source and repair, and the loss that the keyboard raises', async () => {
    const session = await carousel();
    const page = await browser.openSession(session);
    await page.getByRole('progressbar', { name: /Progress of .*update\.bin/ }).waitFor();
    await eventually(
      async () => (await painted(page, '--series-1')) > 500 && (await painted(page, '--series-2')) > 50,
      WAIT_MS,
    );
    expect([await reading(page, 'Lost'), await painted(page, '--bad')]).toEqual([0, 0]);

    for (const key of ['PageUp', 'PageUp', 'PageUp', 'PageUp', 'ArrowRight']) await lossSlider(page).press(key);
    await eventually(async () => expect((await session.get())['x-bmsc'].channel).toEqual({ loss: 41 }));
    await eventually(
      async () => Math.abs((await reading(page, 'Lost')) - 41) < 10 && (await painted(page, '--bad')) > 200,
      WAIT_MS,
    );
    const control = page.locator('.control', { has: lossSlider(page) });
    await control.getByText('Show as curl').press('Enter');
    expect(await control.locator('pre').innerText()).toMatch(/curl -X PATCH .*sessions\/\d+.*"loss": 41/s);

    await session.update({ 'x-bmsc': { channel: { loss: 0 } } });
    await eventually(
      async () => (await lossSlider(page).inputValue()) === '0' && (await reading(page, 'Lost')) === 0,
      WAIT_MS,
    );
  });

  needs('tshark').it('leads from the list to the documents of a bearer, and to its pcap', async () => {
    const session = await carousel();
    const { address, port } = session.view['x-bmsc'].bearer;
    const page = await browser.open('/bearers');
    const row = page.getByRole('row').filter({ hasText: `${address}:${port}` });
    await eventually(async () => /bit\/s.*bit\/s/s.test(await row.innerText()), WAIT_MS);
    await row.getByRole('link', { name: /^Bearer/ }).click();
    for (const [name, text] of [
      ['FDT', '<FDT-Instance'],
      ['SDP', `c=IN IP4 ${address}`],
      ['Announcement', '<userServiceDescription'],
    ]) {
      await page.getByRole('button', { name, exact: true }).click();
      await page.getByRole('document', { name }).getByText(text).waitFor();
    }
    await page.getByLabel('Capture').selectOption('1 s');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Download pcap' }).click(),
    ]);
    expect(download.suggestedFilename()).toMatch(/^bearer-\d+\.pcap$/);
    expect(await tsharkFields(await download.path(), port, ['ip.dst'])).toContainEqual({ 'ip.dst': address });
    expect(await malformedFrames(await download.path(), port)).toEqual([]);
  });

  needs('ffmpeg').describe('a live channel', () => {
    const sources: (() => Promise<unknown>)[] = [];
    afterEach(() => Promise.all(sources.splice(0).map((stop) => stop())));

    const progress = (page: Page): Promise<{ time: number; frames: number }> =>
      page.locator('video').evaluate((video: any) => ({
        time: video.currentTime,
        frames: video.getVideoPlaybackQuality().totalVideoFrames,
      }));

    async function plays(page: Page) {
      const from = await eventually(async () => ((await progress(page)).frames > 0 ? progress(page) : false), WAIT_MS);
      await eventually(async () => {
        const { time, frames } = await progress(page);
        expect(time).toBeGreaterThan((from as any).time + 2);
        expect(frames).toBeGreaterThan((from as any).frames + 20);
      }, WAIT_MS);
    }

    async function channel(packaging: Packaging, flags?: string[]) {
      const session = await liveSession(
        lab,
        { ...applicationOf(packaging, 'http://tv.example/'), 'ingest-mode': 'Push' },
        { 'x-bmsc': { channel: { loss: 3 } } },
      );
      sources.push(pushEndlessly(lab, packaging, session.pushUrl, flags));
      return { session, page: await browser.openSession(session) };
    }

    const watch = (page: Page) => page.getByRole('button', { name: 'Watch', exact: true }).click();

    it('does not wait for segments that went out before it tuned in', async () => {
      const { session, page } = await channel('dash', ['-window_size', '100']);
      await eventually(() => session.objects().some((name) => name.includes('-00006.')), WAIT_MS);
      const misses = new Map<string, number>();
      page.on('response', (response) => {
        if (response.status() === 204) misses.set(response.url(), 1 + (misses.get(response.url()) ?? 0));
      });
      await watch(page);
      await plays(page);
      expect([...misses].filter(([, times]) => times > 5)).toEqual([]);
    });

    it.each<[string, Packaging, string[]]>([
      ['DASH', 'dash', []],
      ['HLS', 'hls', []],
      ['HLS with a playlist shorter than the outage', 'hls', ['-hls_list_size', '3']],
    ])(
      'plays as %s through loss, loses the signal, and plays again',
      async (_, packaging, flags) => {
        const { page } = await channel(packaging, flags);
        await watch(page);
        await plays(page);
        await lossSlider(page).press('End');
        await page.getByText('No signal').waitFor();
        await lossSlider(page).press('Home');
        await page.getByText('Receiving').waitFor();
        await plays(page);
        const left = page.waitForResponse((response) => response.request().method() === 'DELETE');
        await page.getByRole('button', { name: 'Stop watching' }).click();
        expect((await left).status()).toBe(204);
      },
      240_000,
    );
  });
});
