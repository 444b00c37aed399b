import { nextToi } from './toi';

describe('nextToi', () => {
  it('starts at 1', () => expect(nextToi(0, new Set())).toBe(1));

  it('wraps at 65535, and skips 0 and numbers still in use', () => {
    expect(nextToi(65534, new Set())).toBe(65535);
    expect(nextToi(65535, new Set())).toBe(1);
    expect(nextToi(65534, new Set([65535, 1, 2]))).toBe(3);
  });

  it('says when none is free', () => expect(() => nextToi(7, { has: () => true })).toThrow(/All 65535 TOIs/));
});
