// Repair queries, symbol containers and reports.
import {
  anonymousDocument,
  parseRepairRequest,
  ProcedureError,
  readConsumptionReport,
  readAnyReport,
  readSymbolContainer,
  RepairError,
  UnknownArgumentError,
  type ReportedLocation,
  writeConsumptionReport,
  writeReceptionReport,
  writeRepairQuery,
  writeSymbolContainer,
} from '@bmsc/adp';
import { DASH_QOE } from '../../support/reports';
import { documents, type Target } from '../target';

const refusals = [ProcedureError, RepairError, UnknownArgumentError];
const uri = 'http://updates.example/a.bin';
const contentMd5 = '1B2M2Y8AsgTpgAmY7PhCfg==';
const RUNS = [3, 20].map((first) => ({ first, count: 4 }));

export const repairQuery: Target = {
  seeds: documents(
    writeRepairQuery({
      fileUri: uri,
      contentMd5,
      toi: 7,
      blocks: [0, 1].map((sbn) => ({ sbn, esis: RUNS.slice(sbn) })),
    }),
    writeRepairQuery({ fileUri: `${uri}?a=ü&b`, blocks: [{ sbn: 2, lastSbn: 5 }] }),
  ),
  text: true,
  refusals,
  read: ([bytes]) => parseRepairRequest(bytes.toString()),
};

const FORMATS = (['none', 'raptor', 'raptorq'] as const).map((scheme) => ({ scheme, symbolSize: 8 }));
const GROUPS = [1, 3, 2].map((count, sbn) => ({ sbn, esi: 5, symbols: Buffer.alloc(8 * count, 'symbol') }));

export const symbolContainer: Target = {
  seeds: documents(...FORMATS.map((format) => writeSymbolContainer(GROUPS, format))),
  refusals,
  read: ([bytes]) => FORMATS.map((format) => readSymbolContainer(bytes, format)),
};

export const receptionReport: Target = {
  seeds: documents(
    DASH_QOE,
    writeReceptionReport({
      kind: 'acknowledgement',
      files: [{ uri, success: true, contentMd5, clientId: 'car-1', recovery: 'repair', repairBytes: 1400 }],
    }),
    writeReceptionReport({
      kind: 'statistics',
      reports: [
        {
          sessionType: 'download',
          serviceId: 'urn:example:updates',
          files: [{ uri, success: false, receivedSymbolsForFailedBlocks: [3, 4], totalSymbolsForFailedBlocks: [9, 9] }],
          qoe: {
            sessionStartTime: 3_900_000_000,
            totalRebufferingDuration: [1.5, 0],
            symbolCountUnderrun: ['{(-1,2)}'],
            media: [{ sessionId: '192.0.2.1:1', t: true, framerate: [25, 29.97] }],
          },
        },
      ],
    }),
  ),
  text: true,
  refusals,
  read: ([bytes]) => [readAnyReport(bytes), anonymousDocument(bytes.toString())],
};

const LOCATIONS: ReportedLocation[] = [
  { kind: 'ECGI', cell: '2341500000001' },
  { kind: 'SAI', intraFrequency: [1, 2], interFrequency: [[3], [4]], intersection: [2] },
];
const CONSUMER = { serviceId: 'urn:example:tv', type: 'broadcast-start', timeSeconds: 1e9, clientId: 'car-1' } as const;

export const consumptionReport: Target = {
  seeds: documents(...LOCATIONS.map((location) => writeConsumptionReport({ ...CONSUMER, location }))),
  text: true,
  refusals,
  read: ([bytes]) => readConsumptionReport(bytes),
};
