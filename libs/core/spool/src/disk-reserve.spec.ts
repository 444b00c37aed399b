import { defaultReserveBytes } from './disk-reserve';

it.each([
  [2, 1],
  [160, 64],
  [5000, 500],
  [1_000_000, 1024],
])('keeps of a disk of %d MiB %d MiB', (disk, reserve) => {
  expect(defaultReserveBytes(disk * 2 ** 20)).toBe(reserve * 2 ** 20);
});
