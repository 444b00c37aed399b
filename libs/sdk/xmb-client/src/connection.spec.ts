import { XmbError } from './connection';

it.each([
  [{ 'retry-after': '7' }, 7, 'Too many requests. Try again in 7 s.'],
  [{ 'retry-after': 'Wed, 21 Oct 2026 07:28:00 GMT' }, undefined, 'Too many requests.'],
  [{}, undefined, 'Too many requests.'],
])('tells the wait of a refusal with %j', (headers, retryAfterSeconds, message) => {
  const error = new XmbError({ status: 429, headers, body: { detail: 'Too many requests.' } });
  expect(error).toMatchObject({ status: 429, retryAfterSeconds, message });
});
