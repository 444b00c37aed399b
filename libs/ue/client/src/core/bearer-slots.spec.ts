import { BearerSlots } from './bearer-slots';

const NOW = 1000;

function slotsWith(starts: number[]) {
  const slots = new BearerSlots();
  const evicted: number[] = [];
  const claim = (startSeconds: number) => slots.claim({ startSeconds, evict: () => evicted.push(startSeconds) }, NOW);
  return { granted: starts.filter(claim), claim, evicted };
}
const from = (first: number, length: number) => Array.from({ length }, (_, n) => first + n);

it('gives 16 bearers to the nearest of the sessions that are far ahead', () => {
  const { granted, claim, evicted } = slotsWith(from(5000, 100));
  expect(granted).toEqual(from(5000, 16));
  expect([claim(4000), claim(NOW + 30), evicted]).toEqual([true, true, [5015]]);
});

it('takes a bearer from the session that starts last, for one that is on air', () => {
  const { claim, evicted } = slotsWith([...from(0, 62), NOW + 20, NOW + 10]);
  expect([claim(NOW + 30), claim(NOW), claim(NOW), evicted]).toEqual([false, true, true, [NOW + 20, NOW + 10]]);
  expect(claim(0)).toBe(false);
});
