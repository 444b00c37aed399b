// A mission-critical session takes the capacity of others by its ARP, and gives it back (TS 29.116 table 5.2.2.1-1).
import { setTimeout as sleep } from 'node:timers/promises';
import { connectToDatabase } from '../support/database';
import { eventually } from '../support/eventually';
import { seededBytes } from '../support/flute';
import { nowSeconds, sessionUrl, useLab } from '../support/lab';
import { clientOf, enrol, refusal } from '../support/providers';
import { fallenSilent } from '../support/silence';

const lab = useLab();
const URGENT = { 'arp-priority-level': 2, 'arp-pre-emption-capability': true };
const ON_AIR = { 'session-state': 'Session Active' };
const PREEMPTED = { 'session-state': 'Session Announced', 'x-bmsc': { preempted: true } };
let lastSai = 200;

/** An area of 1000 kbit/s. */
async function newArea() {
  const sai = ++lastSai;
  const put = (capacity: number) =>
    lab.operator.call('PUT', `/areas/area-${sai}`, { sais: [sai], 'capacity-kbps': capacity });
  await put(1000);
  const place = { 'geographical-area': [`SAI-${sai}`] };
  /** Its bearer books exactly `gbr`. */
  const booking = (gbr: number, arp: object = {}) => ({
    ...place,
    'max-ingest-bitrate': 50,
    'mc-extension': { gbr, ...arp },
  });
  return { sai, put, place, booking };
}

/** Another provider than the lab's own, whose sessions start at once. */
async function newProvider(entitlement: object = {}) {
  const { token } = await enrol(lab, entitlement);
  // A restart changes the port.
  const xmb = () => clientOf(lab, { token });
  const { id: serviceId } = await xmb().createService({});
  const start = async (properties: object) => {
    const push = { 'session-start': nowSeconds(), 'files-session': { 'ingest-mode': 'Push' } };
    const { id } = await xmb().createSession(serviceId, { ...push, ...properties } as any);
    return {
      get: () => xmb().getSession(serviceId, id),
      update: (update: any) => xmb().updateSession(serviceId, id, update),
      remove: () => xmb().deleteSession(serviceId, id),
    };
  };
  return {
    start,
    ask: (authorization: object) => xmb().updateService(serviceId, { 'x-bmsc': { authorization } } as any),
  };
}

const becomes = (session: { get(): Promise<unknown> }, expected: object) =>
  eventually(async () => expect(await session.get()).toMatchObject(expected));
const statesOf = async (serviceId: number, count: number) =>
  (await lab.notified(serviceId, 'session-state-change', count)).map((change) => change['to-state'].slice(8));

it("takes another provider's session off the air, through a restart, and loses none of its files", async () => {
  const { sai, place, booking } = await newArea();
  const victim = await lab.pushSession({ ...place, 'max-ingest-bitrate': 200, 'x-bmsc': { fec: { scheme: 'none' } } });
  const long = seededBytes(200_000);
  await victim.push('cut', long);
  await eventually(async () => expect(await victim.statuses()).toEqual(['transmitting']));

  const urgent = await (await newProvider()).start(booking(900, URGENT));
  expect(await urgent.get()).toMatchObject(ON_AIR);
  await becomes(victim, PREEMPTED);
  const heard = await fallenSilent(victim.tuner.packets);
  await victim.push('meanwhile', 'two');
  await lab.process.stop();
  await lab.start();
  await eventually(async () => expect(await victim.statuses()).toEqual(['prepared', 'prepared']));
  expect(await fallenSilent(victim.tuner.packets)).toBe(heard);
  expect(await victim.get()).toMatchObject(PREEMPTED);

  await urgent.remove();
  await victim.tuner.file('meanwhile');
  expect((await victim.tuner.file('cut')).bytes.equals(long)).toBe(true);
  expect(victim.tuner.packets.filter(({ closeSession }) => closeSession)).toEqual([]);
  expect((await victim.get())['x-bmsc'].preempted).toBeFalsy();
  expect(await statesOf(victim.serviceId, 4)).toEqual(['Announced', 'Active', 'Announced', 'Active']);
  expect(await lab.notified(victim.serviceId, 'network-is-down')).toMatchObject([
    { reason: expect.stringContaining(`level 2 needs the capacity in SAI ${sai}`) },
  ]);
}, 120_000);

it('takes the lowest priority first, and gives back as the pre-emptor shrinks, pauses and stops', async () => {
  const { booking } = await newArea();
  const { start } = await newProvider();
  const [low, high] = [await start(booking(400, { 'arp-priority-level': 12 })), await start(booking(400))];
  const urgent = await start(booking(500, URGENT));
  await becomes(low, PREEMPTED);
  expect(await high.get()).toMatchObject(ON_AIR);

  await urgent.update({ 'mc-extension': { gbr: 1000 } });
  await becomes(high, PREEMPTED);
  await urgent.update({ 'mc-extension': { gbr: 600 } });
  await becomes(high, ON_AIR);
  expect(await low.get()).toMatchObject(PREEMPTED);

  await urgent.update({ 'x-bmsc': { paused: true } });
  await becomes(low, ON_AIR);
  await urgent.update({ 'x-bmsc': { paused: false } });
  await becomes(low, PREEMPTED);
  await urgent.update({ 'session-stop': nowSeconds() + 2 });
  await becomes(low, ON_AIR);
});

it('keeps a session whose start comes meanwhile from going on air first', async () => {
  const { booking } = await newArea();
  const { start } = await newProvider();
  const startSeconds = nowSeconds() + 4;
  const victim = await lab.pushSession({ ...booking(600), 'session-start': startSeconds });
  await victim.push('early', 'one');
  const urgent = await start({ ...booking(600, URGENT), 'session-start': startSeconds });
  await becomes(victim, PREEMPTED);
  await becomes(urgent, ON_AIR);
  await sleep(500);
  expect(victim.tuner.packets).toEqual([]);
  expect(await statesOf(victim.serviceId, 1)).toEqual(['Announced']);

  await urgent.remove();
  expect((await victim.tuner.file('early')).bytes.toString()).toBe('one');
});

it('pre-empts all the sessions of a shared bearer', async () => {
  const { booking } = await newArea();
  const first = await lab.pushSession({ ...booking(600), 'resource-sharing-ind': true });
  const joining = { 'resource-sharing-id': sessionUrl(lab, first.serviceId, first.id) };
  const second = await lab.pushSession(joining);
  await (await newProvider()).start(booking(600, URGENT));
  await Promise.all([first, second].map((session) => becomes(session, PREEMPTED)));
});

it('does not wait for a victim whose row is locked, and pre-empts it once it is free', async () => {
  const { booking } = await newArea();
  const victim = await lab.pushSession(booking(600));
  const database = await connectToDatabase(lab);
  try {
    await database.query('BEGIN');
    await database.query('SELECT FROM sessions WHERE id = $1 FOR NO KEY UPDATE', [victim.id]);
    const urgent = await (await newProvider()).start(booking(600, URGENT));
    expect(await urgent.get()).toMatchObject(ON_AIR);
    expect(await victim.get()).toMatchObject(ON_AIR);
  } finally {
    await database.end();
  }
  await becomes(victim, PREEMPTED);
});

it("takes capacity only during the occurrences of the pre-emptor's schedule", async () => {
  const { booking } = await newArea();
  const victim = await lab.pushSession(booking(600));
  const { id: serviceId } = await lab.service({ 'x-bmsc': { system: 'mbs-broadcast' } });
  const start = nowSeconds() + 4;
  const overrides = [{ occurrence: 0, start, stop: start + 2 }];
  const mbs = { recurrence: { pattern: 'daily', duration: 3600, times: 2 }, overrides };
  const push = { 'session-start': nowSeconds(), 'files-session': { 'ingest-mode': 'Push' } };
  await lab.xmb.createSession(serviceId, { ...booking(600, URGENT), ...push, 'x-bmsc': { mbs } } as any);
  const [, , off, on] = await lab.notified(victim.serviceId, 'session-state-change', 4);
  expect(Number(off.date) / 1000).toBeGreaterThanOrEqual(start - 0.5);
  expect(Number(on.date) / 1000).toBeGreaterThanOrEqual(start + 1.5);
  expect(on['to-state']).toBe('Session Active');
});

it('admits a session only beside what it cannot pre-empt', async () => {
  const { booking, place } = await newArea();
  const [{ start }, holder] = [await newProvider(), await newProvider()];
  await holder.ask({ ...place, services: 1, bitrate: 200 });
  const granted = await holder.start(booking(200, { 'arp-priority-level': 15 }));
  await start(booking(100, { 'arp-priority-level': 15, 'arp-pre-emption-vulnerability': false }));
  await start(booking(100, { 'arp-priority-level': 2 }));
  const victim = await start(booking(600));
  const full = /^409 geographical-area: .* kbit\/s would be needed at once/;
  expect(await refusal(start(booking(100, { 'arp-priority-level': 1 })))).toMatch(full);
  expect(await refusal(start(booking(601, URGENT)))).toMatch(full);

  const urgent = await start(booking(600, URGENT));
  await becomes(victim, PREEMPTED);
  expect(await granted.get()).toMatchObject(ON_AIR);
  expect(await refusal(victim.update({ 'mc-extension': { 'arp-pre-emption-vulnerability': false } }))).toMatch(full);
  expect(await refusal(urgent.update({ 'mc-extension': { 'arp-pre-emption-capability': false } }))).toMatch(full);
  expect(await victim.update({ 'x-bmsc': { label: 'waits' } })).toMatchObject(PREEMPTED);
});

it('lets the operator change an area in which victims are booked, and limit the priority of a provider', async () => {
  const { booking, put } = await newArea();
  const { start } = await newProvider({ 'min-arp-level': 2 });
  const victim = await start(booking(800));
  await start(booking(700, URGENT));
  await becomes(victim, PREEMPTED);
  await put(800);
  expect(await refusal(put(799))).toMatch(/^409 800 kbit\/s are booked/);
  await put(1500);
  await becomes(victim, ON_AIR);

  const tooHigh = { 'mc-extension': { 'arp-priority-level': 1 } };
  expect(await refusal(victim.update(tooHigh))).toMatch(/^403 mc-extension: .*levels 2 to 15, not 1/);
});
