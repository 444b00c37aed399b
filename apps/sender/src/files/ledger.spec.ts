import { Ledger } from './ledger';

async function recordAfterTheEnd(type: 'started' | 'sent') {
  const file = {
    id: 1,
    url: 'u',
    version: 1,
    repetition: 1,
    roundsSent: 0,
    status: 'transmission failed',
    reason: 'ended',
  };
  const change: any = { db: { findBy: async () => [file] }, notify: jest.fn() };
  const ledger = new Ledger(change, { state: 'Session Terminated', config: {} } as any, {} as any, { mode: 'none' });
  await ledger.load([1]);
  ledger.record({ type, fileId: 1, version: 1, round: 0 } as any);
  return file;
}

it('counts a file as sent whose last packet left as the session ended', async () => {
  expect(await recordAfterTheEnd('sent')).toMatchObject({ status: 'sent', reason: null, roundsSent: 1 });
  expect(await recordAfterTheEnd('started')).toMatchObject({ status: 'transmission failed' });
});
