import { compressAll, STREAMS, streamOf } from '../../../../../test/support/rtp-streams';
import { TunnelEnd } from './tunnel';

const PACKETS = 40;
const [fieldsOf] = Object.values(STREAMS);
const from = (port: number) => ({ address: '127.0.0.1', port });

/** A session's packets, whose context is set up by the first ones alone. */
function sessionTo(end: TunnelEnd, port: number) {
  const received: Buffer[] = [];
  end.add({ address: '232.1.1.1', port }, (payload) => received.push(payload));
  const packets = streamOf((n) => ({ ...fieldsOf(n), port }), false, PACKETS);
  const payloads = packets.map((packet) => packet.subarray(28));
  return { received, payloads, datagrams: compressAll(packets, [{ profile: 1, refreshMs: Infinity }]) };
}

it('keeps apart two sessions that use the same context id', () => {
  const end = new TunnelEnd();
  const sessions = [4000, 4002].map((port) => sessionTo(end, port));
  for (let n = 0; n < PACKETS; n++)
    sessions.forEach(({ datagrams }, index) => end.receive(datagrams[n], from(1 + index)));
  for (const { received, payloads } of sessions) expect(received).toEqual(payloads);
});

it('keeps the context of a session while hundreds of others come and go', () => {
  const end = new TunnelEnd();
  const { datagrams, received, payloads } = sessionTo(end, 4000);
  let other = 1;
  for (const datagram of datagrams) {
    end.receive(datagram, from(1));
    for (let n = 0; n < 10; n++) end.receive(Buffer.of(0), from(++other));
  }
  expect(received).toEqual(payloads);
});
