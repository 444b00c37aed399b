// An operator signs in to the console, manages providers and surveys the lab, in real Chromium.
import { writeReceptionReport } from '@bmsc/adp';
import { consoleUrl, useBrowser } from '../support/browser';
import { button, card, confirm, errorBeside, field, heading, shows } from '../support/console';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { needs } from '../support/needs';
import { clientOf, controlUrl, refusal } from '../support/providers';
import { ask } from '../support/repair';
import { ACKNOWLEDGEMENT } from '../support/reports';

needs('chromium').describe('the console', () => {
  const lab = useLab();
  const browser = useBrowser(lab);

  afterEach(async () => {
    for (const { id } of await lab.xmb.call<any[]>('GET', '/services')) await lab.xmb.deleteService(id);
  });

  it('signs in by the printed link once, by the token again, and out', async () => {
    const [, link] = await lab.process.waitFor(/Console +(\S+)/);
    const first = await browser.blank();
    await first.goto(link);
    await shows(first, 'Nothing is scheduled');
    expect(first.url()).toBe(consoleUrl(lab));
    expect(await first.evaluate('document.cookie')).toBe('');
    await first.reload();
    await heading(first, 'Overview');

    browser.expectRefusal(401);
    const second = await browser.blank();
    await second.goto(link);
    await shows(second, 'This link has been used, or has expired.');
    await field(second, 'Operator token').fill(lab.file.token);
    await button(second, 'Sign in').click();
    expect(await errorBeside(second, 'Operator token')).toContain("neither the operator's token");
    await field(second, 'Operator token').fill(` ${lab.file.operatorToken} `);
    await button(second, 'Sign in').click();
    await heading(second, 'Overview');

    await button(first, 'Sign out').click();
    await heading(first, 'Sign in to bmsc');
  });

  it('adds a provider and a user whose secret works, and removes them', async () => {
    const page = await browser.open('/providers');
    await button(page, 'Add provider').click();
    await field(page, 'Name').fill('Télé Ω');
    await field(page, 'Services').fill('1');
    await button(page, 'Add').click();
    await button(page, 'Add user').click();
    await field(page, 'Name').fill('encoder');
    await button(page, 'Add').click();
    const secret = await field(page, 'Client secret').inputValue();
    const grant = {
      grant_type: 'client_credentials',
      client_id: await field(page, 'Client id').inputValue(),
      client_secret: secret,
    };
    await button(page, 'Done').click();
    await shows(card(page, 'Users'), 'encoder');
    expect(await page.content()).not.toContain(secret);
    const { access_token: token } = await clientOf(lab).call<any>('POST', controlUrl(lab, '/oauth2/token'), grant);
    const xmb = clientOf(lab, { token });
    const service = await xmb.createService({ 'service-names': ['Theirs'] });
    expect(await refusal(xmb.createService())).toMatch(/^403/);

    await field(page, 'Services').fill('');
    await button(page, 'Save').click();
    await shows(page, 'Saved.');
    await xmb.createService();
    await page.goto(consoleUrl(lab));
    await page.getByRole('link', { name: 'Theirs' }).click();
    await shows(page, service['service-id']!);

    await page.goto(consoleUrl(lab, '/providers/Télé Ω'));
    browser.expectRefusal(404);
    await confirm(page, 'Remove provider');
    await heading(page, 'Providers');
    expect(await refusal(xmb.createService())).toMatch(/^401/);
  });

  it('has no page for a path that is wrongly escaped', async () => {
    const page = await browser.open();
    await page.evaluate(`history.pushState(null, '', '/console/providers/100%'); dispatchEvent(new Event('popstate'))`);
    await heading(page, 'Not found');
  });

  it('charts what completed the files of receivers', async () => {
    const { view } = await lab.pushSession({ 'x-bmsc': { 'reception-reporting': { type: 'RAck' } } });
    const page = await browser.open('/reports');
    await shows(page, 'No reports yet');
    const [byBroadcast, byFec, byRepair] = (ACKNOWLEDGEMENT as any).files;
    const files = [byBroadcast, byBroadcast, byBroadcast, byBroadcast, byBroadcast, byFec, byFec, byRepair];
    const report = writeReceptionReport({
      kind: 'acknowledgement',
      files: files.map((file, at) => ({ ...file, uri: `urn:${at}` })),
    });
    await ask(view['x-bmsc']['reception-reporting']['service-uris'][0], {}, 'POST', report);
    const bar = card(page, 'In all').getByRole('img', { name: 'By broadcast: 5, By FEC: 2, By repair: 1, Failed: 0' });
    await shows(page, '62.5 %');
    const [broadcast, repair] = await Promise.all(
      ['broadcast', 'repair'].map((way) => bar.getByTitle(way).boundingBox()),
    );
    expect(broadcast!.width / repair!.width).toBeCloseTo(5, 1);
  });

  it('holds only the rows in view, reaches the last, and fits a tablet in the dark', async () => {
    const oldest = await lab.pushSession(
      { 'session-start': nowSeconds() + 600, 'x-bmsc': { label: 'matinee' } },
      { serviceId: (await lab.service({ 'service-names': ['Oldest'] })).id },
    );
    for (let count = 0; count < 100; count++) await lab.service();
    const page = await browser.open('/', { viewport: { width: 768, height: 1024 }, colorScheme: 'dark' });
    const table = page.getByRole('table', { name: 'Sessions' });
    expect(await table.getAttribute('aria-rowcount')).toBe('102');
    expect(await table.getByRole('row').count()).toBeLessThan(50);
    await table.evaluate((element: any) => element.scrollTo(0, element.scrollHeight));
    await shows(table, 'Oldest');
    await field(page, 'Search').fill('old files matin');
    await eventually(async () => expect(await table.getByRole('row').count()).toBe(2));
    await shows(table, `#${oldest.id} matinee`);

    const brightness = async () =>
      Number(/\d+/.exec(await page.evaluate('getComputedStyle(document.body).backgroundColor')));
    expect(await brightness()).toBeLessThan(40);
    await button(page, 'Light theme').click();
    const own = `/services/lab/${oldest.serviceId}`;
    const landmarks = {
      '/': 'Rate on air',
      '/new': 'Create service',
      [own]: 'Announced',
      [`${own}/sessions/${oldest.id}`]: 'Choose files',
      '/notifications': 'session-state-change',
      '/providers/lab': 'New secret',
    };
    for (const [path, text] of Object.entries(landmarks)) {
      await page.goto(consoleUrl(lab, path));
      await shows(page, text);
      expect([path, await page.evaluate('document.documentElement.scrollWidth <= innerWidth')]).toEqual([path, true]);
    }
    expect(await brightness()).toBeGreaterThan(220);
  });
});
