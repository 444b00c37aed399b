import { PassThrough } from 'node:stream';
import { createLog } from './log';

function logTo(isTTY: boolean, settings = {}) {
  const stream = Object.assign(new PassThrough({ encoding: 'utf8' }), { isTTY });
  return {
    log: createLog({ logLevel: 'info', ...settings }, stream as any),
    stream,
    read: (): string => stream.read(),
  };
}

it.each([
  ['at https://u:p%40ss@h/a and rtsp://u:a@b@h/', 'at https://[hidden]@h/a and rtsp://[hidden]@h/'],
  ['GET http://h/a?sig=1&b="2" failed', 'GET http://h/a?[hidden] failed'],
  ['https://h/a?sig=one two', 'https://h/a?[hidden]'],
  ['Authorization: Bearer 0123456789abcdef0123', 'Authorization: Bearer [hidden]'],
  ['key -----BEGIN EC PRIVATE KEY-----\nAAAA\n-----END EC PRIVATE KEY----- read', 'key [hidden] read'],
  ['password "se/cret-word" or redis-word, token my-lab-token', 'password "[hidden]" or [hidden], token [hidden]'],
  ['Is it down? Ask a@example.com about http://h/a@b', 'Is it down? Ask a@example.com about http://h/a@b'],
])('writes %j without secrets, in messages, fields and errors', (text, expected) => {
  const { log, read } = logTo(false, {
    databaseUrl: 'postgres://u:se%2Fcret-word@h/d',
    redisUrl: 'redis://h/0?password=redis-word',
    labToken: 'my-lab-token',
  });
  log.info({ deep: [{ text }], err: new Error('outer', { cause: text }) }, text);
  expect(JSON.parse(read())).toMatchObject({ msg: expected, deep: [{ text: expected }], err: { cause: expected } });
});

const HOSTILE = 'a\n12:00:00 error forged\r\x1b[2J\x9b2J\x07\u2028\u202e';

it('lets no text start a line or command a terminal', () => {
  const { log, read } = logTo(true);
  log.warn({ name: HOSTILE, err: new Error(HOSTILE) }, HOSTILE);
  const [first, ...stack] = read().trimEnd().split('\n');
  expect(first).toMatch(
    /^\d\d:\d\d:\d\d warn {2}a\\u000a12:00:00 error forged\\u000d\\u001b\[2J\\u009b2J.* name="a\\n/,
  );
  expect(stack.length).toBeGreaterThan(2);
  expect(stack.filter((line) => !line.startsWith('    | '))).toEqual([]);
  expect([first, ...stack].join('')).toMatch(/^[ -~]+$/);
});

it('keeps such text whole in one line of JSON', () => {
  const { log, read } = logTo(false);
  log.warn(HOSTILE);
  const line = read();
  expect(line).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(line).msg).toBe(HOSTILE);
});

it('drops lines while nobody reads, and says how many', async () => {
  const { log, stream } = logTo(false);
  for (let line = 0; line < 100; line++) log.info('x'.repeat(100_000));
  let text = '';
  await new Promise((drained) => stream.once('drain', drained).on('data', (more) => (text += more)));
  log.info('again');
  await new Promise((ended) => stream.end().on('end', ended));
  const messages = text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line).msg);
  expect(messages.length).toBeLessThan(50);
  expect(messages.slice(-2)).toEqual([
    `${102 - messages.length} lines were dropped, because the log was not read`,
    'again',
  ]);
});
