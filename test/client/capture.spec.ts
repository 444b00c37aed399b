// Capture and storage in the File Delivery API, against a broadcaster that the test drives.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../support/eventually';
import { names, serviceId, useFileApplication } from '../support/file-application';
import { md5, seededBytes } from '../support/flute';
import { nowSeconds } from '../support/lab';
import { bytesAt, registerApp } from '../support/mbms-client';

const { station, send, setUp } = useFileApplication();

describe('capture', () => {
  it('refuses requests that overlap, with the codes of 6.2.3.18', async () => {
    const { app, api } = await setUp();
    const start = (fileUri: string, id = serviceId) =>
      api.startFdCapture({ serviceId: id, fileUri }).catch(({ code }) => code);
    const stop = (fileUri: string) => api.stopFdCapture({ serviceId, fileUri }).catch(({ code }) => code);
    await start('http://a/x/1');
    await start('http://a/y');
    expect(await api.getFdDownloadStateList(serviceId)).toContainEqual({
      fileUri: 'http://a/y',
      state: 'FD_REQUESTED',
    });
    await start('http://a/x/');
    expect(await api.getFdActiveServices()).toEqual([{ serviceId, fileUriList: ['http://a/y', 'http://a/x/'] }]);
    const codes = [
      await start('', 'other'),
      await start('http://a/y'),
      await start('http://a/x/2'),
      await stop('http://a/x/1'),
      await stop(''),
    ];
    expect(codes).toEqual([
      'FD_INVALID_SERVICE',
      'FD_DUPLICATE_FILE_URI',
      'FD_AMBIGUOUS_FILE_URI',
      'FD_AMBIGUOUS_FILE_URI',
      'FD_STOP_FILE_URI_NOT_FOUND',
    ]);
    expect(app.seen('fdServiceError').map(({ errorCode }) => errorCode)).toEqual(codes);
    await start('');
    await stop('');
    expect(api.state()).toBe('REGISTERED');
  });

  it('gives each application what its pattern asks for, from one reception', async () => {
    const { client, app, api } = await setUp();
    const [below, once] = [await registerApp(client, { appId: 'below' }), await registerApp(client, { appId: 'once' })];
    await api.startFdCapture({ serviceId });
    await below.api.startFdCapture({ serviceId, fileUri: 'http://a.example/x/', captureOnce: true });
    await once.api.startFdCapture({ serviceId, fileUri: 'http://a.example/y', captureOnce: true });
    const sent = [
      ['x/1', 'one'],
      ['y2', ''],
      ['y', 'why'],
      ['x/1', 'two'],
      ['y', 'why'],
      ['x/2', 'end'],
    ];
    for (const [index, [name, text]] of sent.entries()) {
      await send(name, text, { contentType: 'text/plain' });
      await app.heard('fileAvailable', [1, 2, 3, 4, 4, 5][index]);
    }
    expect(names(app.seen('fileAvailable'))).toEqual(['x/1', 'y2', 'y', 'x/1', 'x/2']);
    expect(names(await below.heard('fileAvailable', 2))).toEqual(['x/1', 'x/2']);
    expect(once.seen('fileAvailable')).toEqual([{ ...app.seen('fileAvailable')[2], contentType: 'text/plain' }]);
    expect(once.api.state()).toBe('REGISTERED');
    expect(await below.api.getFdDownloadStateList(serviceId)).toContainEqual({
      fileUri: 'http://a.example/x/2',
      state: 'FD_RECEIVED',
    });
    expect(app.seen('fileDownloadStateUpdate')).toContainEqual({ serviceId });
  });

  it("takes, in a carousel's next round, the files that nobody or only another application had wanted", async () => {
    const { client, app, api } = await setUp();
    await api.startFdCapture({ serviceId, fileUri: 'http://a.example/b' });
    const round = [
      await send('empty', ''),
      await send('a', 'A', { last: false }),
      await send('b', 'B', { last: false }),
    ].flat();
    await app.heard('fileAvailable');
    expect(names(client.services()[0].files)).toEqual(['b']);
    const late = await registerApp(client, { appId: 'late' });
    await late.api.startFdCapture({ serviceId });
    await station().send(round);
    expect(names(await late.heard('fileAvailable', 3)).sort()).toEqual(['a', 'b', 'empty']);
    expect(app.seen('fileAvailable')).toHaveLength(1);
  });

  it("keeps to the SDP's source, and says when a bearer cannot be joined", async () => {
    const sdp = station()
      .service(3)
      .sessions[0].sdp.replace(/^c=.*$/m, 'c=IN IP4 nowhere');
    const services = [
      station().service(1),
      station().service(2, {}, {}, '127.0.0.2'),
      station().service(3, {}, { sdp }),
    ];
    const { client, app, api } = await setUp({}, {}, services);
    for (const service of services) await api.startFdCapture(service);
    expect(app.seen('fdServiceError')).toMatchObject([
      { errorCode: 'FD_UNKNOWN_ERROR', errorMsg: expect.stringContaining('nowhere') },
    ]);
    await station().file(2, 'http://a.example/stranger', 'x');
    await send('own', seededBytes(50_000));
    await app.heard('fileAvailable');
    expect(names(client.services().flatMap(({ files }) => files))).toEqual(['own']);
  });

  it('gives the packets of a shared bearer to the service that is on air', async () => {
    const later = station().service(
      1,
      { serviceId: 'later', locationPrefix: 'file:///later/' },
      { startSeconds: nowSeconds() + 3600 },
    );
    const { client, app, api } = await setUp({}, {}, [later, station().service(1)]);
    for (const id of ['later', serviceId]) await api.startFdCapture({ serviceId: id });
    for (const count of [1, 2]) {
      await send(`${count}`, 'x');
      await app.heard('fileAvailable', count);
    }
    expect(client.services().map(({ files }) => files.length)).toEqual([0, 2]);
  });

  it('reports a damaged file, and keeps the request open', async () => {
    const { app, api } = await setUp();
    await api.startFdCapture({ serviceId });
    await send('a', 'bytes', { contentMd5: md5(Buffer.from('other')) });
    expect(await app.heard('fileDownloadFailure')).toEqual([
      { serviceId, fileUri: 'http://a.example/a', errorMsg: expect.stringContaining('MD5') },
    ]);
    expect(await api.getFdDownloadStateList(serviceId)).toEqual([
      { fileUri: 'http://a.example/a', state: 'FD_REQUESTED' },
    ]);
  });
});

describe('storage', () => {
  it("copies to the application's folder, and falls back to HTTP where it cannot", async () => {
    const { folder } = station();
    const { app, api } = await setUp({}, { locationPath: join(folder, 'files') });
    await api.startFdCapture({ serviceId, fileUri: 'http://a.example/x/' });
    await api.startFdCapture({ serviceId, fileUri: 'http://a.example/y', disableFileCopy: true });
    for (const name of ['x/a%20b?v=/1', 'y', 'x/../../../out']) await send(name, name);
    const [copied, uncopied, escaping] = await app.heard('fileAvailable', 3);
    expect(copied).toMatchObject({
      fileLocation: join(folder, 'files/a.example/x/a b%3Fv=%2F1'),
      availabilityDeadline: 0,
    });
    expect(readFileSync(copied.fileLocation, 'utf8')).toBe('x/a%20b?v=/1');
    expect(uncopied.availabilityDeadline).toBeGreaterThan(86_000);
    expect(`${await bytesAt(escaping.fileLocation)}`).toBe('x/../../../out');
    expect(existsSync(join(folder, 'out'))).toBe(false);

    await api.setFdStorageLocation(copied.fileLocation);
    await send('x/c', 'C');
    expect(`${await bytesAt((await app.heard('fileAvailable', 4))[3].fileLocation)}`).toBe('C');
    expect(app.seen('inaccessibleLocation')[1]).toEqual({
      serviceId,
      locationPath: copied.fileLocation,
      errorMsg: expect.stringContaining('it is a file'),
    });
  });

  it('says what is lacking, and takes the file once a deadline has made room', async () => {
    const cacheDir = join(station().folder, 'cache');
    const { client, app, api } = await setUp({ storageLimitBytes: 1000, availabilitySeconds: 3, cacheDir });
    await api.startFdCapture({ serviceId });
    await send('a', seededBytes(700));
    const round = await send('b', seededBytes(500), { last: false });
    expect(await app.heard('insufficientStorage')).toMatchObject([
      { fileUri: 'http://a.example/b', storageNeeded: 200 },
    ]);
    await eventually(async () => (await station().send(round), app.seen('fileAvailable').length === 2));
    expect((await fetch(app.seen('fileAvailable')[0].fileLocation)).status).toBe(404);
    expect(app.seen('insufficientStorage')).toHaveLength(1);
    await client.close();
    expect(readdirSync(cacheDir)).toEqual([]);
  });

  it('serves a file with max-stale after its deadline', async () => {
    const { app, api } = await setUp({ availabilitySeconds: 1 });
    await api.startFdCapture({ serviceId });
    // Our sender never writes this directive.
    const withMaxStale = (packet: Buffer) =>
      packet
        .toString('latin1')
        .replace(/<(\w+):no-cache>true<\/\1:no-cache>/, (old, prefix) => `<${prefix}:max-stale/>`.padEnd(old.length));
    const packets = station().packetsOf(1, 'http://a.example/static', 'x', { noCache: true });
    await station().send(packets.map((packet) => Buffer.from(withMaxStale(packet), 'latin1')));
    await send('plain', 'y');
    const [kept, plain] = await app.heard('fileAvailable', 2);
    await eventually(async () => (await fetch(plain.fileLocation)).status === 404);
    expect(await (await fetch(kept.fileLocation)).text()).toBe('x');
  });

  it('makes room by dropping files that have been copied out', async () => {
    const { app, api } = await setUp({ storageLimitBytes: 1000 }, { locationPath: station().folder });
    await api.startFdCapture({ serviceId });
    for (const count of [1, 2, 3]) {
      await send(`${count}`, seededBytes(700));
      await app.heard('fileAvailable', count);
    }
    expect(readdirSync(join(station().folder, 'a.example'))).toEqual(['1', '2', '3']);
  });
});
