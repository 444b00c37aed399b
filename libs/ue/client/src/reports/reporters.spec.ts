import { readConsumptionReport, readReceptionReport } from '@bmsc/adp';
import { Random } from '@bmsc/loss-model';
import { ServiceReports } from './service-reports';

const BACK_OFF = { serviceUris: ['a', 'b', 'c', 'd'], offsetSeconds: 0, randomPeriodSeconds: 0 };

function receiver() {
  const sent: { uris: string[]; body: string }[] = [];
  const unicast = {
    isOn: true,
    report: (_: string, uris: string[], __: string, body: string) => sent.push({ uris, body }),
  };
  const settings = { clientId: 'me', serviceAreas: [] };
  return {
    sent,
    reports: new ServiceReports({ serviceId: 'urn:a', settings, unicast, random: new Random(1, 1) } as any),
  };
}

/** The report of one file that repair has completed. */
function repaired(reportType: string, samplePercent = 100, siblings = 0): any {
  const { sent, reports } = receiver();
  const all = Array.from({ length: 1 + siblings }, (_, at): any => ({
    name: `192.0.2.1:${at}`,
    procedures: { receptionReport: { ...BACK_OFF, reportType, samplePercent } },
    isOnAir: () => true,
    hasEnded: () => false,
  }));
  reports.advance(undefined, 'broadcast', { all, unsettled: new Set() }, 0);
  const failedBlocks = [{ receivedSymbols: 7, sourceSymbols: 9 }];
  reports.add(all[0], { contentLocation: 'f' } as any, { repairBytes: 5, recovery: 'repair', failedBlocks }, 0);
  reports.leave(0);
  return readReceptionReport(sent[0].body);
}

it('tells of a file before its repair in statistics, and after it in an acknowledgement', () => {
  const file = { uri: 'f', recovery: 'repair', repairBytes: 5 };
  const blocks = { receivedSymbolsForFailedBlocks: [7], totalSymbolsForFailedBlocks: [9] };
  expect(repaired('StaR-all').reports[0].files).toEqual([{ ...file, success: false, ...blocks }]);
  expect(repaired('StaR').reports[0].files).toEqual([]);
  expect(repaired('RAck').files).toEqual([{ ...file, success: true, clientId: 'me', sessionId: '192.0.2.1:0' }]);
});

it('acknowledges whatever the sample percentage', () => {
  expect(repaired('RAck', 0).files).toHaveLength(1);
});

it('names its session when the service has several', () => {
  expect(repaired('StaR').reports[0].qoe).toBeUndefined();
  expect(repaired('StaR', 100, 1).reports[0].qoe).toEqual({ media: [{ sessionId: '192.0.2.1:0' }] });
});

function consume(steps: [access: 'broadcast' | 'unicast' | undefined, service?: object][]) {
  const { sent, reports } = receiver();
  const consumptionReporting = { ...BACK_OFF, samplePercent: 100, intervalSeconds: 1 };
  for (const [at, [access, more]] of steps.entries()) {
    reports.advance(
      { consumptionReporting, serviceAreas: [], ...more } as any,
      access,
      { all: [], unsettled: new Set() },
      1000 * at,
    );
  }
  return { servers: sent.map(({ uris }) => uris[0]), types: sent.map(({ body }) => readConsumptionReport(body).type) };
}

it('keeps its server of consumption reports for as long as that is announced', () => {
  const { servers } = consume(Array(12).fill(['broadcast']));
  expect(servers).toEqual(Array(12).fill(servers[0]));
  const moved = { consumptionReporting: { ...BACK_OFF, serviceUris: ['e'], samplePercent: 100, intervalSeconds: 1 } };
  expect(consume([['broadcast'], ['broadcast', moved]]).servers).toEqual([servers[0], 'e']);
});

it('leaves unicast to the MooD header, and reports a stop and a start in place of the changes', () => {
  const ways = ['unicast', 'broadcast', 'unicast', 'unicast', undefined] as const;
  expect(consume(ways.map((way) => [way, { mood: {} }])).types).toEqual(['broadcast-start', 'broadcast-stop']);
  expect(consume(ways.map((way) => [way])).types.join(' ')).toBe(
    'unicast-start unicast-to-broadcast broadcast-to-unicast unicast-ongoing unicast-stop',
  );
});

/** A session of ten seconds, with a back-off of two. */
function acknowledging() {
  const { sent, reports } = receiver();
  const session: any = {
    procedures: { receptionReport: { ...BACK_OFF, offsetSeconds: 2, reportType: 'RAck', intervalSeconds: 1 } },
    isOnAir: (nowMs: number) => nowMs < 10_000,
    hasEnded: (nowMs: number) => nowMs >= 10_000,
  };
  const sentBy = (nowMs: number, unsettled: any[] = []) => {
    reports.advance(undefined, undefined, { all: [session], unsettled: new Set(unsettled) }, nowMs);
    return sent.length;
  };
  const arrives = (contentLocation: string, nowMs: number) =>
    reports.add(session, { contentLocation } as any, { repairBytes: 0, recovery: 'broadcast' }, nowMs);
  return { sent, session, sentBy, arrives };
}

it('starts the back-off of an acknowledgement when the session and its repairs have ended', () => {
  const { sent, session, sentBy, arrives } = acknowledging();
  arrives('a', 0);
  expect([sentBy(3000), sentBy(6000)]).toEqual([0, 0]);
  arrives('b', 7000);
  expect([sentBy(10_000, [session]), sentBy(13_000), sentBy(14_999), sentBy(15_000)]).toEqual([0, 0, 0, 1]);
  expect(readReceptionReport(sent[0].body)).toMatchObject({ files: [{ uri: 'a' }, { uri: 'b' }] });
});

it('acknowledges a hundred files before the end, after a back-off', () => {
  const { sentBy, arrives } = acknowledging();
  for (let file = 1; file < 100; file++) arrives(`${file}`, 0);
  expect(sentBy(3000)).toBe(0);
  arrives('100', 4000);
  expect([sentBy(5999), sentBy(6000)]).toEqual([0, 1]);
});

it('waits its back-off before a stop, and drops it if it comes back meanwhile', () => {
  const consumptionReporting = { ...BACK_OFF, offsetSeconds: 2, samplePercent: 100 };
  const typesAfter = (seconds: string) =>
    consume([...seconds].map((way) => [way === 'b' ? 'broadcast' : undefined, { consumptionReporting }])).types;
  expect(typesAfter('bbb--')).toEqual(['broadcast-start']);
  expect(typesAfter('bbb---')).toEqual(['broadcast-start', 'broadcast-stop']);
  expect(typesAfter('bbb--bbb--')).toEqual(['broadcast-start']);
  expect(typesAfter('bb----')).toEqual([]);
});
