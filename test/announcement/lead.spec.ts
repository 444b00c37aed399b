// A session that starts as soon as it is created, and a client that has yet to hear of it.
import { parseEndpoint } from '@bmsc/udp';
import { nowSeconds, useLab } from '../support/lab';
import { registerApp, useClients } from '../support/mbms-client';
import { useOrigin } from '../support/origin';

const lab = useLab({ BMSC_ANNOUNCEMENT_LEAD_MS: '6000' });
const origin = useOrigin();
const startClient = useClients();

it('holds a file that is sent once until the client has had time to tune in', async () => {
  const app = await registerApp(await startClient({ sach: parseEndpoint(lab.file.sach) }));
  const { id, 'service-id': serviceId } = await lab.service();
  const url = origin.serve('/flash', 'news');
  const createdMs = Date.now();
  await lab.xmb.createSession(id, {
    'session-start': nowSeconds(),
    'files-session': { 'file-list': [{ 'file-url': url }] },
  });
  await app.listed(serviceId);
  await app.api.startFdCapture({ serviceId });
  expect(await app.heard('fileAvailable')).toMatchObject([{ fileUri: url }]);
  expect(Date.now()).toBeGreaterThanOrEqual(createdMs + 6000);
});
