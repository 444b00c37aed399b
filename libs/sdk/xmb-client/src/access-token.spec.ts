import { AccessToken } from './access-token';

afterEach(() => jest.useRealTimers());

it('keeps a token for most of its life, and a refusal not at all', async () => {
  jest.useFakeTimers();
  let count = 0;
  const ask = jest.fn(async () => ({ access_token: `token ${++count}`, expires_in: 100 }));
  const token = new AccessToken(ask.mockRejectedValueOnce(new Error('down')));
  await expect(token.get()).rejects.toThrow('down');
  expect(await Promise.all([token.get(), token.get()])).toEqual(['token 1', 'token 1']);
  jest.advanceTimersByTime(79_000);
  expect(await token.get()).toBe('token 1');
  jest.advanceTimersByTime(2000);
  expect(await token.get()).toBe('token 2');
});
