import { anonymousConsumptionReport, anonymousReceptionReport } from './anonymous';
import { readConsumptionReport } from './consumption';
import { readReceptionReport } from './reception';

it('keeps the measurements, and nothing that may name a receiver, however it is written', () => {
  const xml = anonymousReceptionReport(`<?xml version="1.0" encoding="UTF-16"?><!-- secret -->
    <r:receptionReport xmlns:r="urn:3gpp:metadata:2008:MBMS:receptionreport" xmlns:v="urn:vendor">
      <r:statisticalReport r:clientId = 'secret' deviceId="secret" v:imsi="secret" sessionType="download">
        <r:fileURI clientId="secret">http://a.example/?clientId="kept"&amp;b</r:fileURI>
        <r:qoeMetrics networkResourceCellId="secret =" numberOfLostObjects="1 2"/>
        <v:position>secret</v:position>
      </r:statisticalReport>
    </r:receptionReport>`);
  expect(xml).not.toMatch(/secret|UTF-16/);
  const files = [{ uri: 'http://a.example/?clientId="kept"&b', success: true }];
  expect(readReceptionReport(xml)).toEqual({
    kind: 'statistics',
    reports: [{ sessionType: 'download', files, qoe: { numberOfLostObjects: [1, 2], media: [] } }],
  });
});

it('takes the receiver out of each acknowledged file', () => {
  const file = '<fileURI clientId="c" deviceId="d" sessionId="192.0.2.1:7">a</fileURI>';
  const xml = `<receptionReport><receptionAcknowledgement>${file}${file}</receptionAcknowledgement></receptionReport>`;
  expect(readReceptionReport(anonymousReceptionReport(xml))).toEqual({
    kind: 'acknowledgement',
    files: Array(2).fill({ uri: 'a', success: true, sessionId: '192.0.2.1:7' }),
  });
});

it.each([
  '<locationCGI>1</locationCGI>',
  '<locationECGI>1</locationECGI>',
  '<locationSAI><intraFreq-SAI><MBMS-SAI>1</MBMS-SAI></intraFreq-SAI></locationSAI>',
])('takes the client and %s out of a consumption report', (location) => {
  const xml = `<consumptionReport serviceId="urn:a" consumptionType="1" clientId="c">${location}</consumptionReport>`;
  expect(readConsumptionReport(anonymousConsumptionReport(xml))).toEqual({
    serviceId: 'urn:a',
    type: 'broadcast-start',
  });
});
