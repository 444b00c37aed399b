// The check against TS 29.116 Annex B that every end-to-end test runs under: it passes what is right, and can fail.
import { join } from 'node:path';
import { XmbClient } from '@bmsc/xmb-client';
import { assertNoViolations } from '../support/annex-b-watch';
import { spawnProgram } from '../support/cli';
import { ROOT } from '../support/docs';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';

needs('shared').describe('the check against Annex B', () => {
  const origin = useOrigin();
  const SESSION = '/services/1/sessions/2';
  const NOTIFICATION = { id: '1', 'message-class': 'Session', 'message-name': 'file-download-started' };
  const withFile = (file: object) => ({ 'files-session': { 'file-list': [file] } });

  /** The origin plays a BM-SC that answers as it is told. */
  async function answer(method: string, path: string, status: number, body: unknown) {
    origin.serve(`/xmb/v1.0${path}`, (_, response) =>
      response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body)),
    );
    await new XmbClient(`${origin.url}/xmb/v1.0`, {}).request(method, path);
  }

  const push = (body: string) =>
    fetch(origin.serve('/hook', ''), { method: 'POST', headers: { 'Content-Type': 'application/json' }, body });

  it.each([
    ['POST', '/services', 201, { 'service-res-id': 1, id: 1 }],
    ['GET', SESSION, 200, { id: '2', 'session-type': 'Transport-Mode', 'x-bmsc': {} }],
    ['GET', SESSION, 200, withFile({ 'e-tag': 'v1', 'file-status': 'fetch failed' })],
    ['GET', `${SESSION}/reports`, 200, [{ id: '1' }]],
    ['GET', '/notifications', 200, [NOTIFICATION]],
    ['PUT', SESSION, 409, { code: 409, message: 'It has ended.' }],
  ])('passes a right answer to %s %s (%#)', async (method, path, status, body) => {
    await answer(method, path, status, body);
    expect(assertNoViolations).not.toThrow();
  });

  it.each([
    ["required property 'service-res-id'", 'POST', '/services/', 201, { id: 1 }],
    ['/id must be string', 'POST', '/services/1/sessions', 201, { 'session-res-id': 2, id: 2 }],
    ['/0/id must be number', 'GET', '/services?limit=1', 200, [{ id: '1' }]],
    ['/session-stop must be number', 'GET', SESSION, 200, { 'session-stop': null }],
    ['/mc-extension must be object', 'PATCH', SESSION, 200, { 'mc-extension': true }],
    ['/header-compression must be array', 'PUT', SESSION, 200, { 'header-compression': {} }],
    ['/file-status must be equal to one of', 'GET', SESSION, 200, withFile({ 'file-status': 'fetching' })],
    ['must match format "date-time"', 'GET', SESSION, 200, withFile({ 'file-latest-fetch-time': '1900000000' })],
    ['must be object', 'DELETE', SESSION, 200, 'deleted'],
    ['a status that the annex does not list', 'POST', '/services', 200, { 'service-res-id': 1 }],
    ['must be array', 'GET', `${SESSION}/reports`, 200, { id: '1' }],
    ['/0/report-starttime must be string', 'GET', '/reports', 200, [{ 'report-starttime': 1 }]],
    ['/0/message-name must be equal', 'GET', '/notifications', 200, [{ 'message-name': 'FileFetchError' }]],
    ['its status as code, and a message', 'GET', '/nothing', 404, { status: 404, detail: 'There is none.' }],
  ])('fails with: %s', async (fault, method, path, status, body) => {
    await answer(method, path, status, body);
    expect(assertNoViolations).toThrow(fault);
  });

  it('reads each notification that is pushed to an origin', async () => {
    await push(JSON.stringify(NOTIFICATION));
    expect(assertNoViolations).not.toThrow();
    await push(JSON.stringify({ ...NOTIFICATION, 'message-information': { date: 1 } }));
    expect(assertNoViolations).toThrow('/message-information/date must be string');
    await push('{');
    expect(assertNoViolations).toThrow('SyntaxError');
  });

  it('fails a test that does not know of it', async () => {
    const jest = [join(ROOT, 'node_modules/jest/bin/jest.js'), '--testMatch', '**/test/support/annex-b-violator.ts'];
    const { code, stderr } = await spawnProgram(process.execPath, jest, { cwd: ROOT }).finished;
    expect(stderr).toMatch(/Not as TS 29\.116 Annex B says:\s+The answer 200 to GET \S+: body\/id must be number/);
    expect([code, stderr]).toEqual([1, expect.stringContaining('1 failed, 1 total')]);
  });
});
