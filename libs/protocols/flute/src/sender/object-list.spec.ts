import { FluteSender } from './flute-sender';

const fec = { scheme: 'raptor', redundancyPercent: 50 } as const;
const source = { read: () => undefined };
const objectOf = (toi: number) => ({
  toi,
  contentLocation: `${toi}`,
  contentType: 'a/b',
  contentLength: 14_000,
  transferLength: 14_000,
});

/** Sends the objects in turn, a packet a millisecond. */
function run(tois: number[], listed: number[], { untilSent = false, deadlineMs = Infinity } = {}) {
  const events: any[] = [];
  const options = { tsi: 1, profile: '3gpp', maxPacketSize: 1400, fdtInstances: { next: 0, limit: 99 } } as const;
  const sender = new FluteSender(options, (event) => events.push(event));
  sender.describe(listed.map((toi) => ({ object: objectOf(toi), fec, untilSent })));
  for (const toi of tois)
    sender.enqueue({ id: `${toi}`, object: objectOf(toi), fec, round: 0, last: true, deadlineMs }, source);
  let packets = 0;
  while (sender.nextPacket(packets, new Uint8Array(1400), 0) > 0) packets++;
  const instances = events.flatMap(({ xml }) => (xml ? xml.match(/(?<=TOI=")\d+/g).join() : []));
  return { events, instances, packets };
}

it('shares one instance among the listed objects, and renews it after one that is not listed', () => {
  expect(run([1, 2, 9, 1], [1, 2]).instances).toEqual(['1,2', '9', '1,2']);
});

it('describes what is still to be sent, with any object', () => {
  expect(run([1, 9, 2], [1, 2], { untilSent: true }).instances).toEqual(['1,2', '9,2', '2']);
});

it('sends no packet after a deadline, not even of repair', () => {
  const { packets } = run([1], []);
  expect(run([1], [], { deadlineMs: packets - 1 }).events.at(-1).type).toBe('sent');
  const cut = run([1], [], { deadlineMs: packets - 2 });
  expect([cut.packets, cut.events.at(-1).type]).toEqual([packets - 1, 'failed']);
});
