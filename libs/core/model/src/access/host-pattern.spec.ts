import { isHostPattern } from './host-pattern';

it.each(['', 'a b', 'cdn.example:443', 'https://cdn.example', 'a.*.example', '*example', '10.0.0.0/33'])(
  '%j is no pattern',
  (pattern) => expect(isHostPattern(pattern)).toBe(false),
);
