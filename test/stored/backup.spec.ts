// The backup and restore of docs/deployment.md, with the private PostgreSQL.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { md5, seededBytes } from '../support/flute';
import { Lab, nowSeconds } from '../support/lab';

const [original, restored] = [new Lab(), new Lab()];
afterAll(() => Promise.all([original.dispose(), restored.stop()]));

it('goes on from a `cp -a` of a stopped data directory, with the original gone', async () => {
  const [turning, waiting] = [1, 2].map((seed) => seededBytes(20_000, seed));
  await original.start();
  const carousel = await original.pushSession({ 'files-session': { 'carousel-mode': 'back-to-back' } });
  const later = await original.pushSession({ 'session-start': nowSeconds() + 600 });
  await carousel.push('turning.bin', turning);
  await later.push('waiting.bin', waiting);
  await carousel.tuner.file('turning.bin');
  const [services, notifications] = [await original.xmb.services(), await original.xmb.notifications()];
  await Promise.all([carousel.tuner.close(), later.tuner.close()]);

  expect(await original.halt()).toMatchObject({ code: 0 });
  execFileSync('cp', ['-a', original.dataDir, restored.prepare()]);
  rmSync(original.dataDir, { recursive: true });
  await restored.start();

  expect(restored.file).toMatchObject({ token: original.file.token, operatorToken: original.file.operatorToken });
  const atItsPort = JSON.stringify(services).replaceAll(original.file.xmb, restored.file.xmb);
  expect(await restored.xmb.services()).toEqual(JSON.parse(atItsPort));
  expect(notifications).not.toEqual([]);
  expect((await restored.xmb.notifications()).slice(0, notifications.length)).toEqual(notifications);
  const [first, second] = await Promise.all([carousel, later].map(({ view }) => restored.tune(view['x-bmsc'].bearer)));
  await restored.xmb.updateSession(later.serviceId, later.id, { 'session-start': nowSeconds() });
  expect(md5((await first.file('turning.bin')).bytes)).toBe(md5(turning));
  expect(md5((await second.file('waiting.bin')).bytes)).toBe(md5(waiting));
});
