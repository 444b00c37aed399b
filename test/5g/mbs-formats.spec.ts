// The SDP listings of TS 26.517, read from its text in ../shared.
import { readSdp } from '@bmsc/sdp';
import { specText } from '../support/mbs-schemas';
import { needs } from '../support/needs';

needs('shared').describe('the SDP listings of TS 26.517', () => {
  const listing = (number: string) =>
    new RegExp(`# Listing ${number}:[^]*?\`\`\`\\n([^]*?)\`\`\``).exec(specText())![1];
  const bearer = {
    address: 'FF1E:03AD::7F2E:172A:1E24',
    source: '2001:210:1:2:240:96FF:FE25:8EC9',
    tmgi: '70A88632F451',
    serviceType: 'broadcast',
  };

  it('gives the FLUTE sessions of 6.2.2.3', () => {
    expect(readSdp(listing('6.2.2.3-1'))).toMatchObject({
      startSeconds: 2873397496 - 2208988800,
      flows: [{ ...bearer, port: 12345, tsi: 3, bitrateKbps: 1000, fec: { scheme: 'raptor' } }],
    });
    expect(readSdp(listing('6.2.2.3-2')).flows).toMatchObject([
      { ...bearer, port: 10111, tsi: 5, bitrateKbps: 2048, fec: { scheme: 'raptor', redundancyPercent: 25 } },
    ]);
  });

  it('gives the packet sessions of 7.2.3.2, as they are printed', () => {
    const rtp = readSdp(listing('7.2.3.2-1'));
    expect(rtp).toMatchObject({
      startSeconds: null,
      flows: [{ ...bearer, port: 4002, protocol: 'RTP/AVP', bitrateKbps: 77 }],
    });
    expect(rtp.flows[0].attributes.at(-1)).toMatch(/; sprop-parameter-sets=Z0IACpZTBYmI,aMljiA==$/);
    expect(readSdp(listing('7.2.3.2-2')).flows).toMatchObject([
      { ...bearer, protocol: 'UDP/RTP/AVP', formats: ['96'] },
      { ...bearer, protocol: 'RTP/AVP', formats: ['98'] },
    ]);
  });
});
