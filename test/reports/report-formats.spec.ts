// The reports as documents: against the 3GPP schemas, another implementation's samples, and damage.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  readConsumptionReport,
  readReceptionReport,
  writeConsumptionReport,
  writeReceptionReport,
  type ReceptionReport,
} from '@bmsc/adp';
import { writeProcedures } from '@bmsc/announcement';
import { needs, SHARED } from '../support/needs';
import { ACKNOWLEDGEMENT, CONSUMPTIONS, statistics } from '../support/reports';
import { validate } from '../support/schemas';

const RECEPTIONS: ReceptionReport[] = [
  ACKNOWLEDGEMENT,
  statistics('urn:a'),
  { kind: 'statistics', reports: [{ files: [] }] },
  { kind: 'statistics', reports: [] },
];

needs('shared', 'xmllint').it('writes reports that are valid against the schemas', () => {
  const schema = 'metadata/TS26346_ReceptionReport.xsd';
  for (const report of RECEPTIONS) validate(schema, writeReceptionReport(report));
  for (const report of CONSUMPTIONS) validate('metadata/TS26346_ConsumptionReport.xsd', writeConsumptionReport(report));
  expect(() => validate(schema, writeReceptionReport(statistics()).replace('1 0 2', 'x'))).toThrow(/fails to validate/);
});

needs('shared', 'xmllint').it(
  'announces no sample or interval with RAck, and DASH metrics where the schema has them',
  () => {
    const asked = {
      serviceUris: ['http://a.example/'],
      offsetSeconds: 0,
      randomPeriodSeconds: 1,
      samplePercent: 5,
      intervalSeconds: 9,
    };
    const dashQoe = { metrics: ['BufferLevel', 'PlayList'], samplePercent: 50 };
    expect(writeProcedures({ receptionReport: { ...asked, reportType: 'RAck' } })).not.toMatch(
      /samplePercentage|reportInterval/,
    );
    const xml = writeProcedures({ receptionReport: { ...asked, reportType: 'StaR', dashQoe } });
    expect(xml).toMatch(/samplePercentage="5"[^]*>BufferLevel,PlayList</);
    validate('metadata/associatedprocedure.xsd', xml);
  },
);

it('reads back what it writes, also from UTF-16', () => {
  const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
  expect(RECEPTIONS.map(writeReceptionReport).map(utf16).map(readReceptionReport)).toEqual(RECEPTIONS);
  expect(CONSUMPTIONS.map(writeConsumptionReport).map(readConsumptionReport)).toEqual(CONSUMPTIONS);
});

needs('shared').it("reads another implementation's reports, and names the damage in its files", () => {
  const sample = (name: string) => readFileSync(join(SHARED, 'samples/documents', name), 'utf8');
  const both = sample('receptionreport.xml');
  const [acknowledgement, star] = both.match(/<receptionReport[^]*?<\/receptionReport>/g)!.map(readReceptionReport);
  expect(acknowledgement).toMatchObject({
    files: [1, 2, 4].map((n) => ({ uri: expect.stringContaining(`file${n}.3gp`) })),
  });
  expect(star).toMatchObject({ reports: [{ qoe: { totalRebufferingDuration: [0, 1.23, 0], media: [{ t: false }] } }] });
  expect(() => readReceptionReport(both)).toThrow(/root/);
  expect(() => readConsumptionReport(sample('consumptionreport.xml'))).toThrow(/@serviceId is missing/);
});

it.each([
  ['</receptionReport>', '', /not well formed/],
  [/receptionReport/g, 'report', /root element is "report"/],
  [/statisticalReport/g, 'statistics', /holds "statistics"/],
  ['<statisticalReport', '<receptionAcknowledgement/><statisticalReport', /either one/],
  ['"download"', '"upload"', /sessionType is "upload"/],
  ['"false"', '"no"', /receptionSuccess is "no"/],
  ['1 0 2', '1 -1', /numberOfLostObjects is "1 -1"/],
  ['24.5', '24,5', /framerate is "24,5 25.5"/],
  ['http://a.example/1', '', /fileURI is missing/],
  ['<fileURI>', '<fileURI Content-MD5="abc">', /Content-MD5 is "abc"/],
  ['example/1', '\0', /XML does not allow/],
  ['<receptionReport', '<!DOCTYPE a []><receptionReport', /DOCTYPE/],
])('refuses a reception report with %s as %j', (good, bad, cause) => {
  expect(() => readReceptionReport(writeReceptionReport(statistics()).replace(good, bad))).toThrow(cause);
});

it.each([
  ['Type="10"', 'Type="11"', /from 1 to 10/],
  ['Type="10"', 'Type="0"', /from 1 to 10/],
  ['-01-15', '-02-30', /reportTime/],
  ['<sv:', '<locationCGI>1</locationCGI><sv:', /only one of/],
])('refuses a consumption report with %s as %s', (good, bad, cause) => {
  expect(() => readConsumptionReport(writeConsumptionReport(CONSUMPTIONS[1]).replace(good, bad))).toThrow(cause);
});
