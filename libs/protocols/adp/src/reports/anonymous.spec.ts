import { anonymousDocument } from './anonymous';
import { readConsumptionReport } from './consumption';
import { readReceptionReport } from './reception';

const anonymous = (source: string) => anonymousDocument(source).xml;

it('keeps the measurements, and nothing that may name a receiver, however it is written', () => {
  const xml = anonymous(`<?xml version="1.0" encoding="UTF-16"?><!-- secret -->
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
  expect(readReceptionReport(anonymous(xml))).toEqual({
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
  expect(readConsumptionReport(anonymous(xml))).toEqual({
    serviceId: 'urn:a',
    type: 'broadcast-start',
  });
});

it("keeps a DASH player's metrics, and nothing that tells of the viewer", () => {
  const { xml, mediaType } = anonymousDocument(`
    <ReceptionReport xmlns="urn:3gpp:metadata:2011:HSD:receptionreport" xmlns:x="urn:x" clientID="secret"
        contentURI="http://secret:secret@tv.example/a.mpd?token=secret">
      <QoeReport periodID="1" reportTime="2030-01-01T00:00:00Z" reportPeriod="10" recordingSessionId="secret" x:a="secret">
        <QoeMetric><InitialPlayoutDelay>900</InitialPlayoutDelay>secret</QoeMetric>
        <QoeMetric><AvgThroughput numBytes="5" activityTime="1" accessbearer="secret"/><x:PlayList/></QoeMetric>
        <QoeMetric><HttpList><HttpListEntry tcpid="secret" url="1.m4s#secret"/></HttpList></QoeMetric>
        <x:Location>secret</x:Location>
      </QoeReport>
    </ReceptionReport>`);
  expect(mediaType).toBe('application/3gpdash-qoe-report+xml');
  expect(xml).not.toMatch(/secret|PlayList/);
  expect(xml).toMatch(/contentURI="http:..tv.example.a.mpd"[^]*>900<[^]*numBytes="5"[^]*url="1.m4s"/);
});
