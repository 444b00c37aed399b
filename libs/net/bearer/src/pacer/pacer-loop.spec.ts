// Both ends of the pacer in one thread, on a fake clock, with outputs that record or fail.
import { type ChannelSettings, LossModel } from '@bmsc/loss-model';
import type { Flow } from '../flow';
import type { RateKbps } from '../network';
import type { Batch } from '../outputs/output';
import { BearerRate } from './bearer-rate';
import { FlowWriter } from './flow-writer';
import { FreeSlots } from './free-slots';
import type { PacerCommand } from './messages';
import { Meter } from './meter';
import { monotonicMs } from './monotonic';
import { PacerLoop } from './pacer-loop';
import { PacketPool } from './packet-pool';
import { PacketRing } from './packet-ring';

/** With the headers, 1000 bytes: 8 kbit/s is one packet a second. */
const PAYLOAD_BYTES = 972;

function rig({ slots = 4096, ringStart = 0 } = {}) {
  const pool = new PacketPool({
    packets: new SharedArrayBuffer(slots * 1000),
    lengths: new SharedArrayBuffer(slots * 2),
    ports: new SharedArrayBuffer(slots * 2),
  });
  const free = new FreeSlots(slots);
  const bearers = new Map<string, BearerRate>();
  const flows: { writer: FlowWriter; wire: number[]; log: string[]; accepts: (count: number) => number }[] = [];
  const send = (index: number, batch: Batch) => {
    const count = flows[index].accepts(batch.count);
    for (const offset of batch.offsets.subarray(0, count)) flows[index].wire.push(batch.bytes.readUInt32BE(offset));
    return count;
  };
  const loop = new PacerLoop(
    ({ port }) => ({
      overheadBytes: 28,
      open: async () => ({ send: (batch) => send(port, batch), close: async () => undefined }),
      describeFailure: (error) => (error as Error).message,
    }),
    (report) => setImmediate(() => flows[report.flow].writer.receive(report)),
  );
  void loop.run();

  /** A flow that numbers its packets, and produces `total` of them as fast as it may. */
  return (name: string, wireRateKbps: RateKbps, total = Infinity, channel?: ChannelSettings) => {
    const flow = flows.length;
    const submit = (command: PacerCommand) => loop.submit(command);
    const bearer = bearers.get(name) ?? new BearerRate(name, wireRateKbps, submit);
    const ring = new PacketRing();
    new Int32Array(ring.memory, 0, 2).fill(ringStart);
    const log: string[] = [];
    let produced = 0;
    const produce = (to: Flow) => {
      for (let at; produced < total && (at = to.reserve()) >= 0;) {
        to.buffer.writeUInt32BE(produced++, at);
        to.push(PAYLOAD_BYTES);
        if (produced === total) to.afterSent(() => log.push(`sent ${flows[flow].wire.length}`));
      }
      to.flush();
    };
    const writer: FlowWriter = new FlowWriter(
      {
        pool,
        free,
        ring,
        meter: new Meter(),
        port: flow,
        overheadBytes: 28,
        maxPacketSize: PAYLOAD_BYTES,
        bearer,
        post: (command) => submit({ ...command, flow }),
      },
      { onRoom: () => produce(writer), onDown: (reason) => log.push(`down: ${reason}`), onUp: () => log.push('up') },
    );
    bearers.set(name, bearer).get(name)!.writers.add(writer);
    flows.push({ writer, wire: [], log, accepts: (count) => count });
    submit({
      type: 'open',
      flow,
      ring: ring.memory,
      pool: pool.memory,
      settings: { bearer: name, wireRateKbps, address: '::1', port: flow, channel },
    });
    produce(writer);
    return flows[flow];
  };
}

const pass = (ms: number) => jest.advanceTimersByTimeAsync(ms);
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
const expectNear = (value: number, wanted: number, margin = 2) =>
  expect(Math.abs(value - wanted)).toBeLessThanOrEqual(margin);

describe('the pacer', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  it('gives each bearer its rate, and shares a bearer evenly', async () => {
    const open = rig();
    const [alone, first, second] = [open('a', 800), open('b', 1600), open('b', 1600)];
    await pass(1000);
    const late = open('b', 1600);
    await pass(1500);
    expectNear(alone.wire.length, 250);
    expectNear(first.wire.length, 200);
    expectNear(second.wire.length, 200);
    expectNear(late.wire.length, 100);
  });

  it('keeps the order where its counters wrap, reports the last packet once it has left, and then sleeps', async () => {
    const flow = rig({ ringStart: 2 ** 31 - 100 })('a', 8000, 500);
    await pass(490);
    expect(flow.log).toEqual([]);
    await pass(20);
    expect(flow.log).toEqual(['sent 500']);
    expect(flow.wire).toEqual(upTo(500));
    expect(jest.getTimerCount()).toBe(0);
  });

  it('stops at the end of its lease, and goes on without a burst when that is extended', async () => {
    const flow = rig()('a', 800);
    flow.writer.sendUntil(monotonicMs() + 200);
    await pass(1000);
    expectNear(flow.wire.length, 20, 1);
    flow.writer.sendUntil(monotonicMs() + 1000);
    await pass(100);
    expectNear(flow.wire.length, 31, 1);
  });

  it('loses nothing to an outage or to congestion, and does not let them hold up another flow', async () => {
    const open = rig();
    const [flow, other] = [open('a', 8000, 300), open('a', 8000)];
    flow.accepts = () => {
      throw new Error('no route');
    };
    await pass(1000);
    expectNear(other.wire.length, 1000, 5);
    let attempts = 0;
    flow.accepts = (count) => Math.min(count, attempts++ % 3);
    await pass(2000);
    expect(flow.log).toEqual(['down: no route', 'up', 'sent 300']);
    expect(flow.wire).toEqual(upTo(300));
  });

  it('follows a new rate, and does not stretch its backlog over minutes after a steep cut', async () => {
    const flow = rig()('a', 800);
    flow.writer.setRate(8000);
    await pass(500);
    expectNear(flow.wire.length, 500);
    flow.writer.setRate(8);
    await pass(500);
    const before = flow.wire.length;
    expect(flow.writer.departureMs() - Date.now()).toBeLessThan(3000);
    await pass(5000);
    expectNear(flow.wire.length - before, 5, 1);
  });

  it('drops discarded packets with their marks', async () => {
    const flow = rig()('a', 800, 30);
    await pass(95);
    flow.writer.discard();
    await pass(1000);
    expect([flow.wire, flow.log]).toEqual([upTo(10), []]);
    expect(flow.writer.queuedBytes).toBe(0);
  });

  it('loses what its channel model says, however the output hesitates, and at the rate of the bearer', async () => {
    const flow = rig()('a', 8000, 500, { loss: 20, burst: 3, seed: 7 });
    let attempts = 0;
    flow.accepts = (count) => (attempts++ % 5 ? count : 0);
    await pass(480);
    expect(flow.log).toEqual([]);
    await pass(500);
    const model = new LossModel({ loss: 20, burst: 3, seed: 7 });
    expect(flow.wire).toEqual(upTo(500).filter(() => !model.drops(1000, 0)));
  });

  it('delays packets without slowing them, keeps their order through a change, and closes after the last', async () => {
    const flow = rig()('a', 8000, 600, { delay: 300 });
    await pass(295);
    expect(flow.wire).toEqual([]);
    await pass(105);
    expectNear(flow.wire.length, 100);
    flow.writer.setChannel(undefined);
    await pass(210);
    const closed = flow.writer.close().then(() => flow.wire.length);
    await pass(200);
    expect(await closed).toBe(600);
    expect(flow.wire).toEqual(upTo(600));
    expect(jest.getTimerCount()).toBe(0);
  });

  it('holds delayed packets back once the lease has lapsed, and drops them when told to', async () => {
    const flow = rig()('a', 8000, 100, { delay: 200 });
    flow.writer.sendUntil(monotonicMs() + 250);
    await pass(1000);
    expectNear(flow.wire.length, 50);
    flow.writer.discard();
    flow.writer.sendUntil(Infinity);
    await pass(1000);
    expectNear(flow.wire.length, 50);
  });

  it('slows a flow down, and loses nothing, when its delay line is full', async () => {
    const flow = rig()('a', 'max', 60_000, { delay: 100 });
    await pass(150);
    expect(flow.wire.length).toBeLessThan(51_000);
    await pass(200);
    expect(flow.wire.length).toBe(60_000);
  });

  it('serves more flows than it has slots, and takes back those of a closed flow', async () => {
    const open = rig({ slots: 8 });
    const stuck = open('stuck', 8000);
    stuck.writer.sendUntil(0);
    const flows = upTo(12).map((index) => open(`bearer ${index}`, 8000, 20));
    await pass(10);
    void stuck.writer.close();
    await pass(1000);
    for (const flow of flows) expect(flow.wire).toEqual(upTo(20));
    expect([stuck.wire, stuck.writer.queuedBytes]).toEqual([[], 0]);
  });
});
