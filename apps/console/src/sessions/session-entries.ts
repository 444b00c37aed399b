// The entries of a session's form, which depend on its type and on how it is fed.
import type { Entry, EntryGroup } from '../forms/entries';

type Section = 'files-session' | 'application-session' | 'streaming-session' | 'transport-mode-session';

/** A session, or the part of one that a template sets. */
export type SessionSketch = Partial<Record<Section, object>> & { 'session-state'?: string };

const DESCRIPTION = 'transport-mode-session.userplane-session-description-parameters';

const CAROUSEL: Entry = {
  path: 'files-session.carousel-mode',
  label: 'Carousel',
  options: { none: 'None: each file once', 'back-to-back': 'Back to back', scheduled: 'Scheduled' },
};

const PUSHED_FILES: Entry[] = [
  CAROUSEL,
  { path: 'files-session.display-base-url', label: 'Display base URL', hint: 'What receivers see before each name.' },
];

const PULLED_FILES: Entry[] = [
  {
    path: 'files-session.file-list',
    label: 'File URLs',
    kind: 'files',
    hint: "One a line, on hosts in the provider's entitlement.",
    placeholder: 'http://127.0.0.1:8000/report.pdf',
  },
  CAROUSEL,
];

const PRESENTATION: Entry[] = [
  {
    path: 'application-session.application-entry-point-url',
    label: 'Entry point URL',
    hint: 'The MPD or the master playlist: where it is pulled from, or what receivers call the one that is pushed.',
    wide: true,
  },
  { path: 'application-session.ingest-mode', label: 'Ingest mode', options: { Push: 'Push', Pull: 'Pull' } },
  { path: 'application-session.unicast-delivery', label: 'Unicast fallback', kind: 'flag' },
];

const RTSP: Entry[] = [
  { path: 'streaming-session.sdp-url', label: 'RTSP or SDP URL', placeholder: 'rtsp://127.0.0.1:8554/live' },
  { path: 'streaming-session.time-shifting', label: 'Time shifting (s)', kind: 'number', placeholder: '0' },
];

const PACKETS: Entry[] = [
  {
    path: `${DESCRIPTION}.user-plane-parameters`,
    label: 'SDP',
    kind: 'lines',
    hint: 'Each m= line gets a port to send to.',
  },
  { path: 'x-bmsc.ingest.security', label: 'Ingest', options: { dtls: 'DTLS', none: 'Plain UDP' } },
];

const START: Entry = {
  path: 'session-start',
  label: 'Start',
  kind: 'time',
  hint: 'Leave it empty to start now.',
  whenEmpty: 'now',
};
const STOP: Entry = {
  path: 'session-stop',
  label: 'Stop',
  kind: 'time',
  hint: 'Leave it empty for no end.',
  whenEmpty: null,
};

const BEARER: Entry[] = [
  { path: 'max-ingest-bitrate', label: 'Payload rate (kbit/s)', kind: 'number', hint: "0 is the operator's default." },
  {
    path: 'geographical-area',
    label: 'Areas',
    kind: 'list',
    hint: 'Names or SAI-1, with commas.',
    placeholder: 'default',
  },
  {
    path: 'x-bmsc.fec.scheme',
    label: 'FEC',
    options: { '': "The BM-SC's choice", none: 'None', raptor: 'Raptor', raptorq: 'RaptorQ' },
  },
  { path: 'x-bmsc.fec.redundancy', label: 'Redundancy (%)', kind: 'number', placeholder: "The BM-SC's choice" },
];

const REPORTING: Entry = {
  path: 'x-bmsc.reception-reporting.type',
  label: 'Reception reports',
  options: {
    '': "The operator's default",
    none: 'None',
    RAck: 'RAck: files received',
    StaR: 'StaR: with statistics',
    'StaR-all': 'StaR-all: failed files too',
    'StaR-only': 'StaR-only: no files',
  },
};

function contentEntries(session: SessionSketch, mbms: boolean): Entry[] {
  if (session['streaming-session']) return RTSP;
  if (session['transport-mode-session']) return PACKETS;
  if (session['application-session']) return PRESENTATION;
  const files = session['files-session'] ?? {};
  const pushed = 'ingest-mode' in files && files['ingest-mode'] === 'Push';
  // A 5G announcement cannot ask for reports.
  return [...(pushed ? PUSHED_FILES : PULLED_FILES), ...(mbms ? [REPORTING] : [])];
}

export function sessionGroups(session: SessionSketch, mbms: boolean): EntryGroup[] {
  return [
    { title: 'Content', entries: contentEntries(session, mbms) },
    // The start of a session on air is fixed.
    { title: 'Schedule', entries: session['session-state'] === 'Session Active' ? [STOP] : [START, STOP] },
    { title: 'Bearer', entries: BEARER },
  ];
}
