// Registration and the service lists of the MBMS client's APIs, against a broadcaster that the test drives.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { TV } from '../support/announced-services';
import { eventually } from '../support/eventually';
import { names, serviceId, useFileApplication } from '../support/file-application';
import { nowSeconds } from '../support/lab';
import { bytesAt, registerApp } from '../support/mbms-client';
import { useOrigin } from '../support/origin';

const { startClient, station, send, setUp } = useFileApplication();
const origin = useOrigin();

describe('registration', () => {
  it('walks through the states of 6.2.2.1', async () => {
    const { client } = await setUp({ maxRegistrationValiditySeconds: 600 });
    const api = client.fileDelivery();
    const responses: any[] = [];
    api.on('registerFdResponse', (response) => responses.push(response.value));
    expect(await api.getVersion()).toBe('1.0');
    await expect(api.getFdServices()).rejects.toMatchObject({ code: 'NO_VALID_REGISTRATION' });
    await api.registerFdApp({ appId: '', serviceClassList: [''] });
    await api.registerFdApp({ appId: 'x', serviceClassList: 'news' as any });
    expect(api.state()).toBe('IDLE');
    const data = { appId: 'x', serviceClassList: [''], registrationValidityDuration: 9999 };
    expect((await api.registerFdApp(data)).acceptedFdRegistrationValidityDuration).toBe(600);
    expect(api.state()).toBe('REGISTERED');
    await api.startFdCapture({ serviceId });
    expect([api.state(serviceId), api.state('other')]).toEqual(['CAPTURE_NOTIFY', 'REGISTERED']);
    await api.deregisterFdApp();
    expect(api.state()).toBe('CAPTURE_BACKGROUND');
    await client.close();
    expect(api.state()).toBe('NON_AVAILABLE');
    await api.registerFdApp(data);
    expect(responses).toEqual([
      'MISSING_PARAMETER',
      'MISSING_PARAMETER',
      'REGISTER_SUCCESS',
      'FAILED_LTE_EMBMS_SERVICE_UNAVAILABLE',
    ]);
  });

  it('captures in the background, and lists the last version of each file once', async () => {
    const { client, app, api } = await setUp({}, { registrationValidityDuration: 600 });
    await api.startFdCapture({ serviceId });
    await api.deregisterFdApp();
    await send('a', 'old');
    await send('a', 'newer');
    await eventually(() => client.services()[0].files.some(({ size, state }) => size === 5 && state === 'received'));
    const again = await registerApp(client);
    expect(await again.heard('fileListAvailable')).toEqual([{ serviceId }]);
    const files = await again.api.getFdAvailableFileList(serviceId);
    expect(names(files)).toEqual(['a']);
    expect(`${await bytesAt(files[0].fileLocation)}`).toBe('newer');
    expect(await again.api.getFdAvailableFileList(serviceId)).toEqual([]);
    expect(app.seen('fileAvailable')).toEqual([]);
  });

  it.each([0, 0.2])('forgets the captures %d s after deregistration', async (registrationValidityDuration) => {
    const { client, api } = await setUp({}, { registrationValidityDuration });
    await api.startFdCapture({ serviceId });
    await api.deregisterFdApp();
    await eventually(() => api.state() === 'IDLE');
    expect(await (await registerApp(client)).api.getFdActiveServices()).toEqual([]);
  });

  it('hands the captures to a second registration of the same appId', async () => {
    const { client, api } = await setUp();
    await api.startFdCapture({ serviceId });
    const second = await registerApp(client);
    expect([api.state(), second.api.state()]).toEqual(['IDLE', 'CAPTURE_NOTIFY']);
  });
});

describe('the service list', () => {
  it('is filtered by class, and tells of each change that the application can see', async () => {
    const start = nowSeconds() + 3600;
    const files = [
      { uri: 'http://a.example/soon', deliveries: [{ startSeconds: start, stopSeconds: start + 5 }] },
      { uri: 'http://a.example/past', deliveries: [{ startSeconds: 5, stopSeconds: 9 }] },
      { uri: 'http://a.example/cancelled', cancelled: true },
    ];
    const described = { serviceClass: 'news', names: [{ name: 'Köln', lang: 'de' }], languages: ['de'] };
    const news = station().service(1, described, { startSeconds: start, stopSeconds: start + 60, files });
    const { app, api } = await setUp({}, { serviceClassList: ['news'] }, [news, station().service(2)]);
    expect(await api.getFdServices()).toEqual([
      {
        serviceId,
        serviceClass: 'news',
        serviceLanguage: 'de',
        serviceNameList: [{ name: 'Köln', lang: 'de' }],
        serviceBroadcastAvailability: 'BROADCAST_AVAILABLE',
        fileUriList: ['http://a.example/soon'],
        activeDownloadPeriodStartTime: start,
        activeDownloadPeriodEndTime: start + 60,
      },
    ]);
    await api.startFdCapture({ serviceId });
    expect(await api.getFdDownloadStateList(serviceId)).toEqual([
      { fileUri: 'http://a.example/soon', state: 'FD_SCHEDULED' },
    ]);
    await api.setFdServiceClassFilter(['']);
    expect((await api.getFdServices()).map((service) => service.serviceId)).toEqual(['mbms://s2.example']);
    await station().announce([station().service(2)]);
    await station().file(0, 'file:///bundle.gzip', gzipSync(station().bundle([])));
    await eventually(async () => (await api.getFdServices()).length === 0);
    expect(app.seen('fdServiceListUpdate')).toHaveLength(3);
  });

  it('follows the validity of fragments, and outlasts a damaged announcement', async () => {
    const { client, api } = await setUp();
    const warned = new Promise((warn) => client.once('warning', warn));
    await station().file(0, 'file:///bundle', 'no bundle');
    expect(await warned).toMatch(/file:\/\/\/bundle is not used: This is not an announcement/);
    expect(await api.getFdServices()).toHaveLength(1);
    const later = station().bundle([station().service(2)], { validFromSeconds: nowSeconds() + 3600 });
    await station().file(0, 'file:///later', gzipSync(later));
    await station().announce([station().service(1)], { validUntilSeconds: nowSeconds() + 2 });
    await eventually(async () => (await api.getFdServices()).length === 0);
  });

  it('takes announcement files from addSA, of which the higher version counts', async () => {
    const { api, seen } = await registerApp(await startClient({ sach: false }));
    const named = (name: string, version: number) =>
      station().bundle([station().service(1, { names: [{ name }] })], { version });
    const path = join(station().folder, 'sa');
    writeFileSync(path, named('new', 2));
    expect(await api.addSA(path)).toEqual({ value: 'SUCCESS', message: '' });
    expect((await api.addSA(origin.serve('/sa', gzipSync(named('old', 1))))).value).toBe('SUCCESS');
    expect((await api.addSA(`${path}.absent`)).message).toMatch(/Cannot read .*no such file/);
    expect((await api.addSA(`${origin.url}/absent`)).message).toMatch(/answered 404/);
    expect((await api.addSA(origin.serve('/text', 'hello'))).message).toMatch(/not an announcement/);
    expect((await api.getFdServices())[0].serviceNameList).toEqual([{ name: 'new', lang: '' }]);
    expect(seen('addSAResponse').map(({ value }) => value)).toEqual([
      'SUCCESS',
      'SUCCESS',
      ...Array(3).fill('SA_FILE_INVALID'),
    ]);
  });

  it('gives streaming and packet services to their own APIs', async () => {
    const sdp = 'v=0\r\ns=Radio\r\nt=0 0\r\nm=audio 5004 RTP/AVP 14\r\nc=IN IP4 239.255.77.2/1\r\n';
    const client = await startClient({ sach: station().sach });
    const [streaming, packets, data] = [
      client.mediaStreaming(),
      client.packetDelivery(),
      { appId: 'a', serviceClassList: [''] },
    ];
    const updates: string[] = [];
    await streaming.registerStreamingApp(data, { streamingServiceListUpdate: () => updates.push('streaming') });
    expect((await packets.registerPacketApp({ ...data, serviceType: 'X' as any })).value).toBe(
      'NON_SUPPORTED_SERVICE_TYPE',
    );
    await packets.registerPacketApp(
      { ...data, serviceType: 'RTP' },
      { packetServiceListUpdate: () => updates.push('packets') },
    );
    await station().announce([station().service(1), station().service(2, {}, { sdp }), TV]);
    await eventually(() => expect(updates).toEqual(['streaming', 'packets']));
    const [tv, ...others] = await streaming.getStreamingServices();
    expect([tv.serviceId, tv.SAIList, tv.serviceFormatList.length, others]).toEqual([TV.serviceId, [7], 2, []]);
    const radios = await packets.getPacketServices();
    expect(radios.map(({ serviceId }) => serviceId)).toEqual(['mbms://s2.example']);
    await Promise.all([streaming.setStreamingServiceClassFilter(['x']), packets.setPacketServiceClassFilter(['x'])]);
    expect([await streaming.getStreamingServices(), await packets.getPacketServices()]).toEqual([[], []]);
    await Promise.all([streaming.deregisterStreamingApp(), packets.deregisterPacketApp()]);
    await expect(streaming.getStreamingServices()).rejects.toThrow('must register');
    await expect(packets.getPacketServices()).rejects.toThrow('must register');
  });
});
