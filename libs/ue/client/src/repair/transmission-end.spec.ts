import { transmissionEndMs } from './transmission-end';

it.each([
  ["the file's silence", { heardAtMs: 1000, expiresMs: 46_000 }, { heardAtMs: 9000, stopMs: Infinity }, 11_000],
  ["the session's silence", { heardAtMs: undefined, expiresMs: 46_000 }, { heardAtMs: 9000, stopMs: Infinity }, 19_000],
  ["the FDT's expiry", { heardAtMs: 40_000, expiresMs: 46_000 }, { heardAtMs: 40_000, stopMs: Infinity }, 46_000],
  ["the session's stop", { heardAtMs: 1000, expiresMs: 46_000 }, { heardAtMs: 1000, stopMs: 3000 }, 4000],
])('ends a transmission at %s', (_, object, session, endMs) => {
  expect(transmissionEndMs(object, session, 10)).toBe(endMs);
});
