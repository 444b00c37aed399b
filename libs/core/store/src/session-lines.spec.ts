import { SessionBusy, SessionLines } from './session-lines';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const notFree = () => Promise.resolve(undefined);
const granted = (row: string) => () => Promise.resolve(row);

/** Lines in which the first for session 1 waits in the database. */
function withOneWaiting() {
  const lines = new SessionLines();
  let grant!: (row: string) => void;
  let fail!: (error: Error) => void;
  const first = lines.pass(1, () => new Promise<string>((...settle) => ([grant, fail] = settle)), notFree);
  return { lines, first, grant, fail };
}

it('lets one at a time ask for a session, in order, and other sessions pass', async () => {
  const { lines, grant } = withOneWaiting();
  const asked: string[] = [];
  const ask = (id: number, name: string) => lines.pass(id, () => Promise.resolve(asked.push(name)), notFree);
  const behind = [ask(1, 'second'), ask(1, 'third')];
  await ask(2, 'other');
  expect(asked).toEqual(['other']);
  grant('row');
  await Promise.all(behind);
  expect(asked).toEqual(['other', 'second', 'third']);
});

it('sends away those behind a long wait, and tells them when it is over', async () => {
  const { lines, grant } = withOneWaiting();
  const second = lines.pass(1, granted('row'), notFree).catch((error: unknown) => error);
  await jest.advanceTimersByTimeAsync(250);
  const busy = (await second) as SessionBusy;
  expect(busy).toBeInstanceOf(SessionBusy);
  await expect(lines.pass(1, granted('row'), notFree)).rejects.toThrow(SessionBusy);
  grant('row');
  await busy.moved;
  expect(await lines.pass(1, granted('row'), notFree)).toBe('row');
});

it('does not send away the transaction that holds the lock', async () => {
  const { lines } = withOneWaiting();
  await jest.advanceTimersByTimeAsync(250);
  expect(await lines.pass(1, granted('waited'), granted('held'))).toBe('held');
});

it('goes on when the first fails', async () => {
  const { lines, first, fail } = withOneWaiting();
  const second = lines.pass(1, granted('row'), notFree);
  fail(new Error('lost'));
  await expect(first).rejects.toThrow('lost');
  expect(await second).toBe('row');
});
