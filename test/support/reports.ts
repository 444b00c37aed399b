// Reports that use every element and attribute that is written.
import { writeReceptionReport, type ConsumptionReport, type ReceptionReport } from '@bmsc/adp';

const MD5 = '1B2M2Y8AsgTpgAmY7PhCfg==';

export const ACKNOWLEDGEMENT: ReceptionReport = {
  kind: 'acknowledgement',
  files: [
    { uri: 'http://a.example/1?x=1&y=2', success: true, contentMd5: MD5, recovery: 'broadcast', clientId: '"<ü>' },
    { uri: 'http://a.example/2', success: true, recovery: 'fec', sessionId: '192.0.2.1:7', deviceId: 'd' },
    { uri: 'http://a.example/3', success: true, recovery: 'repair', repairBytes: 10_000 },
  ],
};

/** The text of a report that names no receiver, which therefore reaches the provider as it was sent. */
export const anonymousReport = (name: string) =>
  writeReceptionReport({ kind: 'acknowledgement', files: [{ uri: `http://a.example/${name}`, success: true }] });

export const statistics = (serviceId?: string): ReceptionReport => ({
  kind: 'statistics',
  reports: [
    {
      sessionType: 'download',
      serviceId,
      clientId: 'c',
      serviceURI: 'http://bmsc.example/reports',
      files: [
        { uri: 'http://a.example/1', success: true },
        {
          uri: 'http://a.example/2',
          success: false,
          receivedSymbolsForFailedBlocks: [3, 4],
          totalSymbolsForFailedBlocks: [9, 9],
        },
      ],
      qoe: {
        sessionStartTime: 4_000_000_000,
        sessionStopTime: 4_000_000_060,
        numberOfLostObjects: [1, 0, 2],
        initialBufferingDuration: 1.5e-7,
        symbolCountUnderrun: ['{(-1,2)}', '{}'],
        media: [{ sessionId: '192.0.2.1:5050', t: false, framerate: [24.5, 25.5], codecInfo: ['H264/90000', '='] }],
      },
    },
  ],
});

const START = { serviceId: 'urn:a', type: 'broadcast-start' } as const;
export const CONSUMPTIONS: ConsumptionReport[] = [
  START,
  {
    ...START,
    type: 'unicast-moved',
    timeSeconds: 1_800_000_000,
    clientId: 'c',
    location: { kind: 'ECGI', cell: '00101ABC' },
  },
  { ...START, location: { kind: 'CGI', cell: '1' } },
  { ...START, location: { kind: 'SAI', intraFrequency: [1, 2], interFrequency: [[3], [4]], intersection: [] } },
];

export const DASH_QOE = `<ReceptionReport xmlns="urn:3gpp:metadata:2011:HSD:receptionreport" contentURI="http://tv.example/ü.mpd" clientID="viewer-1">
<QoeReport periodID="1" reportTime="2030-01-01T00:00:00Z" reportPeriod="10">
<QoeMetric><InitialPlayoutDelay>900</InitialPlayoutDelay></QoeMetric>
<QoeMetric><BufferLevel><BufferLevelEntry level="1000"/><BufferLevelEntry level="3000"/></BufferLevel></QoeMetric>
<QoeMetric><AvgThroughput numBytes="250000" activityTime="1000"/></QoeMetric>
</QoeReport></ReceptionReport>`;
