// A provider asks for an area, a period, services and a bitrate, and gives them back (TMB2 8.18.2.2, 8.18.2.3).
import { nowSeconds, useLab } from '../support/lab';
import { enrol, refusal } from '../support/providers';

const lab = useLab();
const T = nowSeconds() + 10_000;
let areas = 0;

async function area(capacity: number, more: object = {}) {
  const name = `area-${++areas}`;
  await lab.operator.call('PUT', `/areas/${name}`, { sais: [100 + areas], 'capacity-kbps': capacity, ...more });
  return { name, sai: 100 + areas };
}

async function provider(entitlement: object = {}) {
  const enrolled = await enrol(lab, entitlement);
  const { xmb } = enrolled;
  const { id } = await xmb.createService({});
  const patch = (body: object) => xmb.call<any>('PATCH', `/services/${id}`, body);
  return {
    ...enrolled,
    id,
    patch,
    ask: async (authorization: object | null) => (await patch({ 'x-bmsc': { authorization } }))['x-bmsc'].authorization,
    /** Its bearer books exactly `gbr`. */
    session: (place: string, gbr: number, start = T, stop: number | null = T + 100) =>
      xmb.createSession(id, {
        'session-start': start,
        'session-stop': stop,
        'geographical-area': [place],
        'max-ingest-bitrate': 50,
        'mc-extension': { gbr },
        'files-session': { 'ingest-mode': 'Push' },
      } as any),
  };
}

const request = (places: string[], bitrate: number, more: object = {}) => ({
  'geographical-area': places,
  start: T,
  stop: T + 100,
  services: 2,
  bitrate,
  ...more,
});

it('grants what lies within the limits, and says what was cut and why', async () => {
  const [north, south] = [await area(5000, { 'reserved-kbps': 1000 }), await area(5000)];
  const limits = { areas: [north.name], 'not-before': T + 10, 'not-after': T + 50, 'max-services': 3 };
  const acme = await provider({ ...limits, 'max-bitrate-kbps': 4500 });
  const asked = request([north.name, south.name], 9000, { services: 5 });
  const answer = await acme.ask(asked);
  expect(answer).toEqual({
    ...asked,
    granted: { sais: [north.sai], start: T + 10, stop: T + 50, services: 3, bitrate: 4000 },
    cuts: [
      { name: 'geographical-area', reason: `SAI ${south.sai} is outside the areas of your entitlement: ${north.name}` },
      { name: 'start', reason: `your entitlement begins at ${T + 10}` },
      { name: 'stop', reason: `your entitlement ends at ${T + 50}` },
      { name: 'services', reason: 'your entitlement allows 3 services' },
      { name: 'bitrate', reason: `4000 kbit/s are free in SAI ${north.sai} of area "${north.name}" in that period` },
    ],
  });
  const second: any = await acme.xmb.createService({});
  expect(second['x-bmsc'].authorization).toEqual(answer);
  expect((await acme.patch(await acme.xmb.getService(acme.id)))['x-bmsc'].authorization).toEqual(answer);
  expect((await acme.ask({ bitrate: 700 })).granted).toEqual({ ...answer.granted, bitrate: 700 });

  expect(await refusal(acme.ask({ 'geographical-area': [south.name] }))).toMatch(/^403 .*outside the areas/);
  expect(await refusal(acme.ask({ start: T + 60 }))).toMatch(/^403 x-bmsc.authorization.start: leaves no time/);
  expect(await refusal(acme.ask({ 'geographical-area': ['x'] }))).toMatch(
    /^400 x-bmsc.authorization.geographical-area\[0\]/,
  );
  expect(await refusal(acme.ask({ bitrat: 1 }))).toMatch(/^400 x-bmsc.authorization.bitrat: .*"bitrate"/);
  expect(await refusal(acme.ask({ services: 1 }))).toMatch(/^409 .*you have 2 services/);
});

it('holds a provider to its grant', async () => {
  const [here, there] = [await area(5000), await area(5000)];
  const acme = await provider();
  await acme.ask(request([here.name], 1000));
  const sai = `SAI-${here.sai}`;
  await acme.session(sai, 600);
  expect(await refusal(acme.session(sai, 401))).toMatch(/^403 max-ingest-bitrate: 1001 kbit/);
  expect(await refusal(acme.session(`SAI-${there.sai}`, 100))).toMatch(/^403 geographical-area: /);
  expect(await refusal(acme.session(sai, 100, T - 1))).toMatch(/^403 session-start: /);
  expect(await refusal(acme.session(sai, 100, T, null))).toMatch(/^403 session-stop: /);
  await acme.session(sai, 400);
  expect(await refusal(acme.ask({ bitrate: 999 }))).toMatch(/^409 .*must cover the services and sessions/);
  const created = await Promise.allSettled([1, 2, 3].map(() => acme.xmb.createService({})));
  expect(created.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
  expect(await refusal(acme.xmb.createService({}))).toMatch(/^403 You were granted 2 services/);
});

it('never promises the same capacity twice', async () => {
  const { name, sai } = await area(1000);
  const rivals = await Promise.all([1, 2, 3].map(() => provider()));
  const answers = await Promise.all(rivals.map((one) => one.ask(request([name], 600)).catch((error) => error)));
  expect(answers.map((one) => one.granted?.bitrate ?? `${one.status}`).sort()).toEqual([400, '409', 600]);

  const [holder, other] = [rivals[answers.findIndex((one) => one.granted?.bitrate === 600)], await provider()];
  expect(await refusal(other.session(`SAI-${sai}`, 100))).toMatch(/^409 .*1100 kbit\/s would be needed at once/);
  await other.session(`SAI-${sai}`, 900, T + 100, T + 200);
  expect((await holder.ask({ stop: T + 101 })).granted.bitrate).toBe(100);
  await holder.ask({ stop: T + 100 });
  await holder.session(`SAI-${sai}`, 600);
  const lower = lab.operator.call('PUT', `/areas/${name}`, { 'capacity-kbps': 999 });
  expect(await refusal(lower)).toMatch(new RegExp(`^409 1000 kbit/s are booked .*the grant of ${holder.name}`));
});

it('takes a grant back when nothing is on air, or when the operator says so', async () => {
  const { name, sai } = await area(1000);
  const [acme, other] = [await provider(), await provider()];
  const { granted } = await acme.ask({ 'geographical-area': [name], services: 1, bitrate: 1000 });
  const session = await acme.session(`SAI-${sai}`, 500, nowSeconds());
  expect(await refusal(acme.ask(null))).toMatch(new RegExp(`^409 .*end session ${session.id} `));
  await acme.xmb.call('DELETE', `/services/${acme.id}/sessions/${session.id}`);
  expect(await lab.operator.call('GET', acme.path)).toMatchObject({ granted });
  expect(await acme.ask(null)).toBeUndefined();
  await acme.xmb.createService({});

  expect((await other.ask(request([name], 1000))).cuts).toEqual([]);
  expect(await lab.operator.call('PATCH', other.path, { granted: null })).not.toHaveProperty('granted');
  await acme.session(`SAI-${sai}`, 1000);
});
