import { refusal } from './request';

it.each([
  ['{"detail": "Too many requests."}', '3', 'Too many requests. Try again in 3 s.'],
  ['{"error": "slow_down"}', null, 'The BM-SC answered 429.'],
  ['<html>', null, 'The BM-SC answered 429.'],
])('says why %s was refused, and for how long', (text, retryAfter, message) => {
  expect(refusal(429, text, retryAfter).message).toBe(message);
});
