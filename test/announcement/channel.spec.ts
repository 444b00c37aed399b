// The SACH over time: compression, streams of changes, renewal and restarts.
import { randomBytes } from 'node:crypto';
import { encodeFragments, fitInBundle, joinBundle, readBundle } from '@bmsc/announcement';
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { announce, tuneToSach, versionsOf } from '../support/sach';

const lab = useLab();
/** More than half a second of the channel. */
const manyNames = (name: () => string) => ({ 'service-names': Array.from({ length: 100 }, name) });

it('carries a gzip file, unless a 5g-mag session is announced: then no service claims profile 1b', async () => {
  const sach = await tuneToSach(lab);
  const large = await announce(
    lab,
    manyNames(() => 'n'.repeat(1000)),
  );
  const zipped = await sach.service(large.service);
  expect(zipped.file).toMatchObject({ location: 'bootstrap.multipart.gzip', contentType: 'application/gzip' });
  expect(zipped.file.onAir.length).toBeLessThan(5000);

  const { service } = await announce(lab, { 'service-names': ['TV'] }, { 'x-bmsc': { profile: '5g-mag' } });
  const { file, fragments, services, service: heard } = await sach.service(service);
  expect([zipped.service, ...services].map((one) => one.requiredCapabilities)).toEqual([[23], [], []]);
  expect(file.location).toBe('bootstrap.multipart');
  expect(String(file.onAir)).toMatch(/^MIME-Version/);
  expect(String(file.bytes)).not.toMatch(/Content-ID|Encoding: binary/i);
  expect(sach.fdts.at(-1)).toMatch(/Transfer-Length/);
  expect(sach.fdts.at(-1)).not.toMatch(/Content-Encoding/);
  const usd = String(fragments.find(({ location }) => location === heard.fragmentLocations[0])?.body);
  expect(usd).toMatch(
    /<r12:broadcastAppService>\s*<r12:basePattern>(.+?)<[^]*<r12:appService[^]*<r12:alternativeContent>\s*<r12:basePattern>\1</,
  );

  await lab.xmb.deleteService(service.id);
  const again = await sach.bundle((now) => now.services.length === 1);
  expect([again.file.contentType, again.services[0].requiredCapabilities]).toEqual(['application/gzip', [23]]);
});

it('delivers a bundle that changes faster than it is sent', async () => {
  const sach = await tuneToSach(lab);
  const { service } = await announce(
    lab,
    manyNames(() => randomBytes(750).toString('base64')),
  );
  await sach.service(service);
  const arrived = sach.files.length;
  let count = 0;
  await eventually(async () => {
    await lab.xmb.updateService(service.id, { 'service-class': `urn:example:${++count}` });
    return sach.files.length >= arrived + 2;
  });
  await sach.service(service, ({ serviceClass }) => serviceClass === `urn:example:${count}`);
});

it('leaves out the largest service when all would be more than a reader takes', () => {
  const groups = [12, 14, 1, 12].map((mebibytes, n) => {
    const part = { location: `file:///${n}`, contentType: 'text/plain', body: Buffer.alloc(mebibytes << 20, 'a') };
    return encodeFragments([{ ...part, version: 1, validFromSeconds: 0, validUntilSeconds: null }]);
  });
  const { fragments } = readBundle(Buffer.concat([...joinBundle(fitInBundle(groups)).pieces()]));
  expect(fragments.slice(1).map(({ location }) => location)).toEqual(['file:///0', 'file:///2', 'file:///3']);
});

it('goes on from its versions and TOIs after a restart, follows new settings, and renews the validity', async () => {
  const sach = await tuneToSach(lab);
  const { service } = await announce(lab);
  await sach.service(service);
  await lab.xmb.updateService(service.id, { 'service-languages': ['en'] });
  const before = await sach.service(service, ({ languages }) => languages.length === 1);
  await lab.process.stop();
  Object.assign(lab.env, { BMSC_TTL: '5', BMSC_SACH_GZIP: 'always', BMSC_ANNOUNCEMENT_VALIDITY_SECONDS: '6' });
  await lab.start();

  const after = await sach.service(service, ({ sessions }) => sessions[0].sdp?.flows[0].ttl === 5);
  expect(after.file.toi).toBeGreaterThan(before.file.toi);
  expect(after.file.location).toBe('bootstrap.multipart.gzip');
  expect(versionsOf(after)).toEqual({ usd: 2, sdp: 2, schedule: 1 });
  const until = after.service.validUntilSeconds!;
  const renewed = await sach.service(service, ({ validUntilSeconds }) => validUntilSeconds! > until);
  expect(renewed.file.atMs).toBeLessThan(until * 1000);
  expect(versionsOf(renewed)).toEqual(versionsOf(after));
}, 90_000);

it('forgets the flow of a deleted session once its announcement has expired, and no other flow', async () => {
  await lab.process.stop();
  lab.env.BMSC_ANNOUNCEMENT_VALIDITY_SECONDS = '2';
  await lab.start();
  const [kept, deleted] = [await lab.pushSession(), await lab.pushSession()];
  const [keptPort, deletedPort] = [kept, deleted].map(({ view }) => view['x-bmsc'].bearer.port);
  const ports = async () => (await queryLab(lab, 'SELECT port FROM flows ORDER BY port')).map(({ port }) => port);
  await eventually(async () => expect(await ports()).toEqual(expect.arrayContaining([keptPort, deletedPort])));
  const deletedMs = Date.now();
  await lab.xmb.deleteSession(deleted.serviceId, deleted.id);
  await eventually(async () => expect(await ports()).toEqual([lab.sachPort, keptPort]));
  expect(Date.now()).toBeGreaterThanOrEqual(deletedMs + 2000);
});
