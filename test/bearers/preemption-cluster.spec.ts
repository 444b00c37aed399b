// Several api processes judge pre-emption at the same moments, and each session still changes once.
import { fixedPorts, useCluster } from '../support/cluster';
import { nowSeconds } from '../support/lab';
import { needs } from '../support/needs';

needs('redis-server').describe('with three api processes', () => {
  const cluster = useCluster();
  const { lab } = cluster;

  it('each victim leaves the air once and returns once', async () => {
    for (let more = 0; more < 2; more++) await cluster.startRole('api', await fixedPorts());
    await lab.operator.call('PUT', '/areas/town', { sais: [7], 'capacity-kbps': 1000 });
    const create = async (qos: object, times: object) => {
      const { id } = await lab.service();
      const common = {
        'geographical-area': ['SAI-7'],
        'max-ingest-bitrate': 50,
        'files-session': { 'ingest-mode': 'Push' },
      };
      await lab.xmb.createSession(id, { ...common, ...times, 'mc-extension': qos } as any);
      return id;
    };
    const victims = await Promise.all(
      Array.from({ length: 10 }, () => create({ gbr: 100 }, { 'session-start': nowSeconds() })),
    );
    const start = nowSeconds() + 2;
    const urgent = { gbr: 1000, 'arp-priority-level': 1, 'arp-pre-emption-capability': true };
    await create(urgent, { 'session-start': start, 'session-stop': start + 3 });

    for (const serviceId of victims) {
      const changes = await lab.notified(serviceId, 'session-state-change', 4);
      expect(changes.map((change) => change['to-state'].slice(8))).toEqual([
        'Announced',
        'Active',
        'Announced',
        'Active',
      ]);
      expect(Number(changes[3].date)).toBeGreaterThan((start + 2) * 1000);
      expect(await lab.notified(serviceId, 'network-is-down')).toHaveLength(1);
    }
  }, 120_000);
});
