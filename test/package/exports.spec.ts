// Pins the names that the package exports. A released name stays; a new one is added here on purpose.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/docs';
import { ENTRY_FOLDERS, manifest } from '../support/user-project';

const NAMES = {
  announcement: {
    values: `AnnouncementError formatMbmsUrl formatTmgi parseMbmsUrl parseTmgi readBundle readSdp writeBundle
      writeFluteSdp writeServiceFragments`,
    types: `AppService ApplicationDelivery Availability Bundle BundleFile ConsumptionReporting Datacasting DeliveryMethod
      DnsUrl EnvelopeItem FecDeclaration Filter Flow FluteSessionDescription Fragment FragmentContent LabelUrl
      LocationLogic LocationRule MbmsUrl MbsAvailability MbsDescription MbsDistribution MbsServiceType
      MoodConfiguration Period
      Procedure Procedures Profile QoeRequest RadioParameters RankedServer ReadOptions ReceiveOnlyUrl
      ReceivedFragment ReceivedSchedule ReceivedService ReceivedSession ReceptionReporting RecurringSession
      ScheduleOverride ScheduledFile ServiceAnnouncement ServiceName SessionAnnouncement SessionDescription
      SimpleFilter TimeShift Tmgi TrackingArea UserService Validity VersionedFragment`,
  },
  client: {
    values: `Audience MbmsClient MbmsError`,
    types: `ActiveFdService AddSAResponse AudienceEvents AudienceOptions AudienceSummary Callbacks ChannelSettings
      ClientEvents ClientOptions ErrorCode FdDownloadStateInfo FdErrorCode FdEvents FdServiceInfo FdState
      FileDeliveryApi FileInfo FileStatus FileTally GetOptions MediaStreamingApi MetricsCollectionData Outage
      PacketDeliveryApi PacketErrorCode PacketEvents PacketServiceInfo PacketServiceType PacketStalledReason
      Playback RegisterAppData RegisterFdAppData RegisterFdResponse RegisterPacketAppData RegisterResponse Resource
      ServiceFormat ServiceInfo ServiceStatus StartFdCaptureData StopFdCaptureData StreamingErrorCode
      StreamingEvents StreamingServiceInfo StreamingStalledReason StreamingState Tally`,
  },
  fec: {
    values: `createDecoder createEncoder fountainParameters partition`,
    types: `BlockDecoder BlockEncoder BlockFill BlockMemory BlockShape EncoderOptions FecScheme FountainChoices
      FountainParameters FountainScheme Partition`,
  },
  flute: {
    values: `FluteReceiver FluteSender decodeContent`,
    types: `AlcPacket BlockBudget FdtFile FecAttributes FecChoice FecScheme FluteProfile FluteReceiverEvent
      FluteReceiverOptions FluteSenderEvent FluteSenderOptions ListedObject MissingSymbols ObjectDescription
      ObjectSource Oti ReceivedFdt ReceivedObject SessionId Toi Transmission TransmissionProgress`,
  },
  testing: {
    values: `eventually startLab`,
    types: `Bearer FileWaitOptions Lab LabOptions LabSession LabSettings NotificationWaitOptions ReceivedFile
      Receiver ReceiverOptions SessionOptions WaitOptions`,
  },
  xmb: {
    values: `XmbClient XmbError connectToLab readLabFile`,
    types: `Answer Connection Credentials DeliveryMode Feature FeatureRequest Id InvalidParam LabClients LabFile
      LongPoll Notification NotificationName PushedFile PushedFileFilter PushOptions
      Report ReportFilter ReportKind ReportSummary RequestBody Service ServiceUpdate
      Session SessionState SessionUpdate`,
  },
};

it('has these entries and no others', () => {
  const entries = Object.entries(ENTRY_FOLDERS).map(([entry, folder]) => [entry, `dist/${folder}/public`]);
  expect(Object.keys(ENTRY_FOLDERS)).toEqual(Object.keys(NAMES));
  expect(manifest.exports).toEqual({
    ...Object.fromEntries(
      entries.map(([entry, path]) => [`./${entry}`, { types: `./${path}.d.ts`, default: `./${path}.js` }]),
    ),
    './package.json': './package.json',
  });
  expect(manifest.typesVersions['*']).toEqual(
    Object.fromEntries(entries.map(([entry, path]) => [entry, [`${path}.d.ts`]])),
  );
});

it.each(Object.entries(NAMES))('exports these names from /%s', async (entry, { values, types }) => {
  const path = join(ROOT, ENTRY_FOLDERS[entry], 'public.ts');
  expect(Object.keys(await import(path)).sort()).toEqual(values.split(/\s+/));
  const lists = [...readFileSync(path, 'utf8').matchAll(/^export ([^;]*);/gm)].map(([, list]) => list);
  expect(lists.filter((list) => !/^(type )?\{/.test(list))).toEqual([]);
  const named = lists.flatMap((list) => list.match(/\w+(?=,|\s*\})/g));
  expect(named.sort()).toEqual(`${values} ${types}`.split(/\s+/).sort());
});
