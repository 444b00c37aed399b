// What a streaming API has to do for TS 26.347 6.3.3.14: start a collection, feed it, and hand out its URL.
import { readReceptionReport } from '@bmsc/adp';
import { Core } from '../core/core';
import { startHttp } from '../http/server';
import { settingsOf } from '../options';
import { METRICS_PATH } from './metrics';

it('gives the chosen metrics since the last request, and nothing when there are none', async () => {
  const core = new Core(settingsOf({ sach: false }), () => undefined);
  const { url, server } = await startHttp(core);
  try {
    await core.follow('tv', { wants: () => true, received() {}, failed() {}, lacksStorage() {} });
    const id = core.metrics.start('tv', ['rebuffering_duration']);
    const other = core.metrics.start('radio');
    const poll = (collection = id) => fetch(`${url}${METRICS_PATH}/${collection}`);
    const { procedures } = core.receptions.get('tv')!;
    procedures.measure({ rebufferingSeconds: 1.5, initialBufferingSeconds: 2 });
    procedures.measure({ rebufferingSeconds: 0.25 });

    const { reports } = readReceptionReport(await (await poll()).text()) as any;
    expect(reports).toMatchObject([
      { serviceId: 'tv', qoe: { totalRebufferingDuration: [1.75], numberOfRebufferingEvents: [2] } },
    ]);
    expect(reports[0].qoe).not.toHaveProperty('initialBufferingDuration');
    expect([await (await poll()).text(), await (await poll(other)).text()]).toEqual(['', '']);
    core.metrics.stop(id);
    expect((await poll()).status).toBe(404);
    expect(() => core.metrics.start('tv', ['Mood'])).toThrow('Choose from: Object_Loss');
  } finally {
    server.close().closeAllConnections();
    await core.close();
  }
});
