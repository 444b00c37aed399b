// A test that only the check against Annex B can fail. test/xmb/annex-b.spec.ts runs it.
import { XmbClient } from '@bmsc/xmb-client';
import { useOrigin } from './origin';

const origin = useOrigin();

it('gets a service whose id is a string', async () => {
  origin.serve('/xmb/v1.0/services/1', (_, response) =>
    response.writeHead(200, { 'Content-Type': 'application/json' }).end('{"id": "1"}'),
  );
  expect(await new XmbClient(`${origin.url}/xmb/v1.0`, {}).getService(1)).toEqual({ id: '1' });
});
