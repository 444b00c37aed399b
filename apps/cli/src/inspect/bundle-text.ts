// Lays out an announcement for a person to read.
import type {
  Bundle,
  MbsAvailability,
  Period,
  ReceivedFragment,
  ReceivedService,
  ReceivedSession,
} from '@bmsc/announcement';
import type { Flow } from '@bmsc/sdp';
import { SCHEME_NAMES } from '../terminal/scheme-names';
import { counted, printable } from '../terminal/text';

const KINDS = { files: 'files', application: 'DASH or HLS', streaming: 'RTP streaming', transport: 'transport mode' };

export function bundleText({ services, fragments, warnings }: Bundle): string {
  return [
    `${counted(services.length, 'service')} in ${counted(fragments.length, 'fragment')}`,
    ...services.flatMap(serviceLines),
    '',
    'Fragments',
    ...fragments.flatMap((fragment) => fragmentLines(fragment, services.length === 0)),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ]
    .map(printable)
    .join('\n');
}

function serviceLines(service: ReceivedService): string[] {
  const radio = service.radio.map(({ earfcn, subcarrierSpacingKhz, bandwidthMhz }) =>
    joined(earfcn !== undefined && `EARFCN ${earfcn}`, `${bandwidthMhz} MHz`, `${subcarrierSpacingKhz} kHz spacing`),
  );
  return [
    '',
    `${service.serviceId}  (${joined(KINDS[service.kind], service.mbs && `5G MBS, in ${service.mbs.forms.join(' and ')}`, service.receiveOnly && 'receive-only')})`,
    ...rows(
      'Name',
      service.names.map(({ name, lang }) => (lang ? `${name} (${lang})` : name)),
    ),
    ...rows('Class', [service.serviceClass]),
    ...rows('Languages', [service.languages.join(', ')]),
    ...rows('Requires', [service.requiredCapabilities.join(', ')]),
    ...rows('Areas', [service.serviceAreas.join(', ')]),
    ...rows('Radio', radio),
    ...(service.mbs?.availability ?? []).flatMap(availabilityLines),
    ...rows(
      'Entry point',
      service.appServices.map(({ uri, mimeType }) => `${uri} (${mimeType})`),
    ),
    ...rows('MPD', [service.mpdUri]),
    ...service.sessions.flatMap(sessionLines),
    ...scheduleLines(service.schedule),
    ...rows('Consumption', service.consumptionReporting?.serviceUris),
  ];
}

function availabilityLines({ trackingAreas, frequencies }: MbsAvailability): string[] {
  const areas = trackingAreas.map(({ mcc, mnc, tac, nid, cells }) =>
    joined(`TAC ${tac} in PLMN ${mcc}-${mnc}`, nid && `NID ${nid}`, cells.length > 0 && `cells ${cells.join(' ')}`),
  );
  return [
    ...rows('Area', areas),
    ...rows(
      'Radio',
      frequencies.map((frequency) => `NR-ARFCN ${frequency}`),
    ),
  ];
}

function sessionLines({ sdpUri, sdp, procedures, dataNetworkName }: ReceivedSession): string[] {
  return [
    ...rows('Session', [joined(sdpUri, dataNetworkName && `DNN ${dataNetworkName}`)]),
    ...rows('Flow', sdp?.flows.map(flowText)),
    ...procedureLines(procedures),
  ];
}

function flowText({ protocol, address, port, source, tsi, tmgi, serviceType, bitrateKbps, fec, rohc }: Flow): string {
  return joined(
    `${protocol} to ${address} port ${port}${source ? ` from ${source}` : ''}`,
    tsi !== undefined && `TSI ${tsi}`,
    tmgi && `TMGI ${tmgi}`,
    serviceType && `MBS ${serviceType}`,
    bitrateKbps !== undefined && `${bitrateKbps} kbit/s`,
    fec && (fec.scheme ? SCHEME_NAMES[fec.scheme] : `FEC encoding ${fec.encodingId}`),
    fec?.redundancyPercent !== undefined && `${fec.redundancyPercent} % redundancy`,
    rohc && 'ROHC',
  );
}

function procedureLines(procedures: ReceivedSession['procedures']): string[] {
  return [
    ...rows('Repair', procedures?.fileRepair?.serviceUris),
    ...rows('Reports', procedures?.receptionReport?.serviceUris),
  ];
}

function scheduleLines(schedule: ReceivedService['schedule']): string[] {
  if (!schedule) return [];
  const sessions = schedule.sessions.map((session) =>
    joined(
      session.index !== undefined && `index ${session.index}`,
      periodText(session),
      typeof session.recurrence?.pattern === 'string' && session.recurrence.pattern,
      session.datacasting && `Datacasting ${session.datacasting.mode}, every ${session.datacasting.intervalSeconds} s`,
      session.recurrence?.times !== undefined && counted(session.recurrence.times, 'time'),
      session.recurrence?.untilSeconds !== undefined && `until ${time(session.recurrence.untilSeconds)}`,
    ),
  );
  const overrides = schedule.overrides.map(({ index, cancelled, period }) =>
    joined(`index ${index}`, cancelled ? 'cancelled' : period && `moved: ${periodText(period)}`),
  );
  const files = schedule.files.map(({ uri, cancelled, deliveries }) =>
    joined(uri, cancelled ? 'cancelled' : deliveries?.map(periodText).join(', ')),
  );
  return [...rows('Schedule', [...sessions, ...overrides]), ...rows('File', files)];
}

/** With no service to show it under, a fragment's content is shown in the list. */
function fragmentLines({ location, contentType, version, content }: ReceivedFragment, withContent: boolean): string[] {
  const head = `  ${joined(location, contentType, version !== undefined && `version ${version}`)}`;
  if (!withContent) return [head];
  if (content.kind === 'sdp') return [head, ...rows('Flow', content.sdp.flows.map(flowText))];
  if (content.kind === 'schedule') return [head, ...content.schedules.flatMap(scheduleLines)];
  if (content.kind !== 'procedures') return [head];
  return [
    head,
    ...procedureLines(content.procedures),
    ...rows('Consumption', content.procedures.consumptionReport?.serviceUris),
  ];
}

const time = (seconds: number): string => new Date(seconds * 1000).toISOString().replace('.000', '');

function periodText({ startSeconds, stopSeconds }: Period): string {
  return `from ${time(startSeconds)} ${stopSeconds === null ? 'without end' : `to ${time(stopSeconds)}`}`;
}

function rows(label: string, values: (string | undefined)[] = []): string[] {
  return values.filter(Boolean).map((value) => `  ${label.padEnd(12)} ${value}`);
}

function joined(...details: (string | false | undefined)[]): string {
  return details.filter(Boolean).join(', ');
}
