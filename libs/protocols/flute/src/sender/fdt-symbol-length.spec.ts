import { FluteSender } from './flute-sender';

it("states the symbol length of an FDT of one packet as no less than its file's, which MAD-FLUTE needs", () => {
  let xml = '';
  const options = { tsi: 1, profile: '3gpp', maxPacketSize: 1472, fdtInstances: { next: 0, limit: 1 } } as const;
  const sender = new FluteSender(options, (event) => event.type === 'fdt' && (xml = event.xml));
  const object = { toi: 1, contentLocation: 'a', contentType: 'a/b', contentLength: 9000, transferLength: 9000 };
  sender.enqueue(
    { id: 'a', object, fec: { scheme: 'none', redundancyPercent: 0 }, round: 0, last: true },
    { read: () => undefined },
  );
  const buffer = Buffer.alloc(1472);
  const packet = buffer.subarray(0, sender.nextPacket(0, buffer, 0));
  // EXT_FTI follows EXT_FDT, and has the symbol length after its transfer length and two reserved bytes.
  expect([packet[16], packet.readUInt16BE(26)]).toEqual([64, 1456]);
  expect(xml).toContain('Encoding-Symbol-Length="1456"');
});
