// An operator sets up and runs sessions at the console, in real Chromium.
import { randomBytes } from 'node:crypto';
import type { Locator, Page } from 'playwright-core';
import { consoleUrl, useBrowser } from '../support/browser';
import { spawnProgram } from '../support/cli';
import { button, card, confirm, errorBeside, field, heading, shows, type Scope } from '../support/console';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { enrol } from '../support/providers';

const inState = (page: Page, state: string) => shows(page.locator('.page-head'), state);
const isFocused = async (target: Locator) => (await target.and(target.page().locator(':focus')).count()) === 1;

async function tabTo(target: Locator) {
  await target.waitFor();
  for (let presses = 0; !(await isFocused(target)); presses++) {
    expect(presses).toBeLessThan(80);
    await target.page().keyboard.press('Tab');
  }
}

async function pressOn(target: Locator) {
  await tabTo(target);
  await target.page().keyboard.press('Enter');
}

needs('chromium', 'curl').describe('sessions at the console', () => {
  const lab = useLab();
  const browser = useBrowser(lab);
  const origin = useOrigin();

  afterEach(async () => {
    for (const { id } of await lab.xmb.call<any[]>('GET', '/services')) await lab.xmb.deleteService(id);
  });

  async function sessionOn(page: Page): Promise<any> {
    await heading(page, /^Session \d+$/);
    return lab.xmb.call('GET', new URL(page.url()).pathname.replace('/console/services/lab', '/services'));
  }

  /** Runs the command that a form shows, as an operator would after pasting it. */
  async function runCurl(scope: Scope) {
    await scope.getByText('Show as curl').click();
    const command = (await scope.locator('.curl pre').textContent())!;
    expect(command).not.toContain(lab.file.token);
    const env = { PATH: process.env.PATH, TOKEN: lab.file.token, OPERATOR_TOKEN: lab.file.operatorToken };
    return JSON.parse((await spawnProgram('sh', ['-c', command], { env }).finished).stdout);
  }

  it('creates a session, takes a dropped file, and shows it sent', async () => {
    const page = await browser.open();
    await page.getByRole('link', { name: 'New service' }).click();
    await field(page, 'Name').fill('Evening news');
    await button(page, 'Create service').click();
    await button(page, 'Create session').click();
    const tuner = await lab.tune((await sessionOn(page))['x-bmsc'].bearer);
    await inState(page, 'Active');

    const content = randomBytes(20_000);
    const dataTransfer = await page.evaluateHandle(`(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array([${content.join()}])], '100% grün #1.bin'));
      return transfer;
    })()`);
    await page.getByText('Drop files here').dispatchEvent('drop', { dataTransfer });
    await shows(card(page, 'Files').getByRole('row', { name: 'grün' }), 'sent');
    await shows(card(page, 'Notifications'), 'file-successfully-sent');
    const received = await tuner.file('.bin');
    expect(received).toMatchObject({ location: 'http://files.example/100%25%20gr%C3%BCn%20%231.bin', bytes: content });

    await page.getByRole('navigation').getByRole('link', { name: 'Overview' }).click();
    const row = page.getByRole('row', { name: 'Evening news' });
    await shows(row, 'Active');
    await row.getByRole('img', { name: /^From .* with no end$/ }).waitFor();
  });

  it('gives an upload a deadline, shows the miss, and pages through the pushed files', async () => {
    const session = await lab.pushSession();
    for (let count = 0; count < 101; count++) await session.push(`${count}.txt`, 'x');
    const page = await browser.openSession(session);
    const files = card(page, 'Files');
    await field(page, 'Deadline').fill('0.001');
    await files
      .locator('input[type=file]')
      .setInputFiles({ name: 'alert.txt', mimeType: 'text/plain', buffer: Buffer.from('!') });
    await shows(files.getByRole('row', { name: 'alert.txt' }), /^\d+ ms late$/);
    await shows(files, '102 in the folder');

    await files.getByLabel('Files shown').selectOption('All, oldest first');
    await files.getByRole('cell', { name: '0.txt', exact: true }).waitFor();
    await button(page, 'Newer').click();
    await shows(files, 'alert.txt');
    expect(await files.getByRole('row').count()).toBe(3);
    await files.getByLabel('Files shown').selectOption('Not sent');
    await shows(files, 'There are none.');
  });

  it('has a template that works for every kind of session', async () => {
    const page = await browser.open();
    const file = origin.serve('/a.txt', 'a');
    const templates: [string, object, string, [string, string]?][] = [
      ['Files, pulled', { 'files-session': { 'file-list': [{ 'file-url': file }] } }, 'Active', ['File URLs', file]],
      ['Live DASH', { 'application-session': { 'application-service': 'application/dash+xml' } }, 'Active'],
      ['Live HLS', { 'application-session': { 'application-service': 'application/vnd.apple.mpegurl' } }, 'Active'],
      ['Transport', { 'x-bmsc': { ingest: { ports: [expect.any(Number)] } } }, 'Active'],
      [
        'Streaming',
        { 'session-type': 'Streaming', 'x-bmsc': { missing: [expect.stringContaining('sdp-url')] } },
        'Idle',
      ],
      ['5G broadcast', { 'x-bmsc': { mbs: { 'operating-mode': 'single' } } }, 'Active'],
    ];
    for (const [name, expected, state, entry] of templates) {
      await page.getByRole('navigation').getByRole('link', { name: 'Overview' }).click();
      await page.getByRole('link', { name: 'New service' }).click();
      await page.getByRole('radio', { name }).check();
      await button(page, 'Create service').click();
      if (entry) await field(page, entry[0]).fill(entry[1]);
      await button(page, 'Create session').click();
      expect(await sessionOn(page)).toMatchObject(expected);
      await inState(page, state);
      if (name === 'Transport') await page.getByRole('document', { name: 'SDP' }).getByText('m=').waitFor();
    }
  });

  it('keeps a name that is HTML as text, in the page and in a curl command that works', async () => {
    const name = `<img src=x onerror=alert(1)><b>It's "$HOME" \`id\` \\ & co</b>`;
    const page = await browser.open('/new');
    await field(page, 'Name').fill(name);
    const service = await runCurl(page);
    expect(service['service-names']).toEqual([name]);

    await page.goto(consoleUrl(lab, `/services/lab/${service.id}/new`));
    await field(page, 'Payload rate (kbit/s)').fill('750');
    const session = await runCurl(page);
    expect(session).toMatchObject({ 'max-ingest-bitrate': 750, 'session-state': 'Session Active' });

    const own = `/services/lab/${service.id}`;
    for (const path of ['/', '/notifications', own, `${own}/sessions/${session.id}`]) {
      await page.goto(consoleUrl(lab, path));
      await page.getByText(name).first().waitFor();
      expect(await page.locator('main :is(img, b)').count()).toBe(0);
    }
  });

  it('turns consumption reports on and off, and asks for strict handling', async () => {
    const { id } = await lab.service();
    const page = await browser.open(`/services/lab/${id}`);
    for (const [choice, expected] of [
      ['Yes', { 'reporting-interval': 3600, 'sample-percentage': 10 }],
      ['No', undefined],
    ] as const) {
      await button(page, 'Edit').click();
      await field(page, 'Consumption reports').selectOption({ label: choice });
      const readAgain = page.waitForResponse(
        (answer) => answer.request().method() === 'GET' && answer.url().endsWith(`/services/${id}`),
      );
      const [sent] = await Promise.all([
        page.waitForRequest((one) => one.method() === 'PATCH'),
        button(page, 'Save').click(),
      ]);
      expect(sent.headers().prefer).toBe('handling=strict');
      await readAgain;
      await eventually(async () =>
        expect((await lab.xmb.getService(id))['consumption-reporting-configuration']).toEqual(expected),
      );
    }
  });

  it('puts each error beside its field, and loses nothing that was typed', async () => {
    browser.expectRefusal(400);
    const service = await lab.service();
    const page = await browser.open(`/services/lab/${service.id}/new`);
    await page.getByRole('radio', { name: 'Files, pulled' }).check();
    await field(page, 'File URLs').fill(`${origin.serve('/b.txt', 'b')}\nnot a URL`);
    await field(page, 'Payload rate (kbit/s)').fill('fast');
    await field(page, 'Redundancy (%)').fill('35');
    await button(page, 'Create session').click();
    expect(await errorBeside(page, 'Payload rate (kbit/s)')).toContain('"fast"');
    expect(await errorBeside(page, 'File URLs')).toMatch(/^Item 2: .*URL/);
    await eventually(async () => expect(await isFocused(field(page, 'File URLs'))).toBe(true));

    await field(page, 'File URLs').fill('');
    await field(page, 'Payload rate (kbit/s)').fill('500');
    await field(page, 'Areas').fill('Atlantis');
    await button(page, 'Create session').click();
    expect(await errorBeside(page, 'Areas')).toContain('Atlantis');
    await field(page, 'Areas').fill('');
    await button(page, 'Create session').click();
    expect((await sessionOn(page))['x-bmsc'].fec.redundancy).toBe(35);
  });

  it('is worked by keyboard alone', async () => {
    const page = await browser.open();
    await pressOn(page.getByRole('link', { name: 'New service' }));
    await tabTo(page.getByRole('radio', { name: 'Files, pushed' }));
    await page.keyboard.press('ArrowUp');
    await tabTo(field(page, 'Name'));
    await page.keyboard.type('By keys\n');
    await pressOn(button(page, 'Create session'));
    expect((await sessionOn(page))['x-bmsc'].mbs).toBeDefined();

    const choosing = page.waitForEvent('filechooser');
    await pressOn(button(page, 'Choose files'));
    await (await choosing).setFiles({ name: 'keys.txt', mimeType: 'text/plain', buffer: Buffer.from('keys') });
    await shows(card(page, 'Files'), 'sent');

    await pressOn(button(page, 'Delete'));
    await page.getByRole('dialog').waitFor();
    await page.keyboard.press('Escape');
    await eventually(async () => expect(await isFocused(button(page, 'Delete'))).toBe(true));
    await page.keyboard.press('Enter');
    browser.expectRefusal(404);
    await pressOn(button(page.getByRole('dialog'), 'Delete'));
    await shows(page, 'No sessions yet');
  });

  it('starts, edits and stops a session, in local time and by the clock of the BM-SC', async () => {
    const session = await lab.pushSession({ 'session-start': nowSeconds() + 3600, 'geographical-area': ['SAI-1'] });
    const page = await browser.blank({ timezoneId: 'Asia/Kolkata' });
    await page.clock.setSystemTime(Date.now() + 86_400_000);
    await browser.signIn(page, `/services/lab/${session.serviceId}/sessions/${session.id}`);
    await inState(page, 'Announced');
    await confirm(page, 'Start now');
    await inState(page, 'Active');

    await button(page, 'Edit').click();
    await field(page, 'Payload rate (kbit/s)').fill('900');
    expect(await field(page, 'Start').count()).toBe(0);
    await field(page, 'Stop').fill('2037-01-01T05:30');
    await button(page, 'Save').click();
    await shows(card(page, 'Properties'), '2037-01-01 05:30:00');
    const expected = {
      'max-ingest-bitrate': 900,
      'session-stop': Date.UTC(2037, 0) / 1000,
      'geographical-area': ['SAI-1'],
    };
    expect(await session.get()).toMatchObject(expected);

    await confirm(page, 'Stop');
    await inState(page, 'Terminated');
  });

  it('deactivates a bearer, and sends what has waited once it is reactivated', async () => {
    const session = await lab.pushSession();
    const page = await browser.openSession(session);
    await inState(page, 'Active');
    await confirm(page, 'Deactivate bearer');
    await inState(page, 'Deactivated');
    await shows(page, 'Booked');
    const buffer = Buffer.from('waited');
    await page.locator('input[type=file]').setInputFiles({ name: 'waited.txt', mimeType: 'text/plain', buffer });
    await shows(card(page, 'Files'), 'prepared');

    await button(page, 'Reactivate bearer').click();
    expect([await session.statuses(), session.tuner.files]).toEqual([['prepared'], []]);
    await button(page.getByRole('dialog'), 'Reactivate bearer').click();
    await inState(page, 'Active');
    await shows(card(page, 'Files'), 'sent');
    expect((await session.tuner.file('waited.txt')).bytes).toEqual(buffer);
  });

  it('says why a file was refused', async () => {
    const { name, xmb, path } = await enrol(lab, { 'storage-bytes': 10 });
    const service = await xmb.createService();
    const session = await xmb.createSession(service.id, { 'files-session': { 'ingest-mode': 'Push' } });
    const page = await browser.open(`/services/${name}/${service.id}/sessions/${session.id}`);
    browser.expectRefusal(507);
    const files = [2_000_000, 5].map((size) => ({ name: `${size}.bin`, mimeType: '', buffer: Buffer.alloc(size) }));
    await page.locator('input[type=file]').setInputFiles(files);
    await shows(page.getByRole('alert'), /^2000000\.bin: .*10 bytes/);
    await shows(card(page, 'Files'), '5.bin');
    await page.close();
    await lab.operator.call('DELETE', path);
  });
});
