import { PolicedHttp } from './policed-http';

const policy = { hosts: [], allowHttp: true, own: { addresses: [], ports: [] } };
const request = { url: 'http://origin.test/', headers: {}, idleMs: 600_000, signal: new AbortController().signal };
const hanging = new PolicedHttp({ client: { cert: '', key: '' }, trust: [] }, () => new Promise(() => undefined));

it.each([{ idleMs: 5 }, { totalMs: 5 }])('gives up a name lookup that hangs, at %j', async (bound) => {
  await expect(hanging.send(policy, { ...request, ...bound })).rejects.toThrow(
    'the lookup of origin.test took too long',
  );
});

it('stops waiting for a name lookup when it is aborted', async () => {
  const stop = new AbortController();
  const sending = hanging.send(policy, { ...request, signal: stop.signal });
  stop.abort();
  await expect(sending).rejects.toMatchObject({ name: 'AbortError' });
});
