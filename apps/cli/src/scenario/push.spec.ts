import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Place } from './place';
import { pushFiles } from './push';

it('asks again for a file that it was not told of for too many requests, and does not send it twice', async () => {
  const etag = `"${createHash('sha256').update(readFileSync(__filename)).digest('hex')}"`;
  const answers = [
    { status: 429, headers: {} },
    { status: 200, headers: { etag } },
  ];
  const xmb = { request: async () => answers.shift(), push: jest.fn(async () => undefined) };
  const entry = { push: [{ file: __filename }], place: Place.open('scenario.yaml', '')[0] };
  const view = { 'files-session': { 'push-url': 'https://bmsc.example/push/1/' } };
  const report = { add: jest.fn() };
  await pushFiles({ name: 'news', entry, xmb, view } as any, report as any, new AbortController().signal);
  expect(report.add.mock.calls).toEqual([[{ kind: 'file', name: 'news/push.spec.ts', outcome: 'unchanged' }]]);
  expect(xmb.push).not.toHaveBeenCalled();
});
