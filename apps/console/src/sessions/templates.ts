// The kinds of broadcast that the console offers to set up.
import type { SessionSketch } from './session-entries';

export interface Template {
  key: string;
  name: string;
  about: string;
  service?: object;
  session: SessionSketch & Record<string, unknown>;
}

const pushedFiles = {
  'max-ingest-bitrate': 2000,
  'files-session': { 'ingest-mode': 'Push', 'display-base-url': 'http://files.example/' },
};

const live = (type: string, manifest: string): Template['session'] => ({
  'max-ingest-bitrate': 4000,
  'application-session': {
    'application-service': type,
    'ingest-mode': 'Push',
    'application-entry-point-url': `http://tv.example/${manifest}`,
  },
});

export const TEMPLATES: Template[] = [
  {
    key: 'push',
    name: 'Files, pushed',
    about: 'Drop files on the session, or upload them by WebDAV.',
    session: pushedFiles,
  },
  {
    key: 'pull',
    name: 'Files, pulled',
    about: 'The BM-SC fetches a list of URLs.',
    session: { 'max-ingest-bitrate': 2000, 'files-session': { 'ingest-mode': 'Pull' } },
  },
  {
    key: 'dash',
    name: 'Live DASH',
    about: 'Television from an encoder or an origin.',
    session: live('application/dash+xml', 'live.mpd'),
  },
  {
    key: 'hls',
    name: 'Live HLS',
    about: 'The same, with playlists.',
    session: live('application/vnd.apple.mpegurl', 'live.m3u8'),
  },
  {
    key: 'transport',
    name: 'Transport',
    about: 'UDP packets, such as MPEG-2 TS, relayed as they come.',
    session: {
      'max-ingest-bitrate': 4000,
      'transport-mode-session': {
        'userplane-delivery-mode-configuration': 'Proxy',
        'userplane-session-description-parameters': {
          'session-description-type': 'embedded',
          'user-plane-parameters': 'v=0\ns=Transport stream\nm=video 0 udp 33',
        },
      },
      'x-bmsc': { ingest: { security: 'none' } },
    },
  },
  {
    key: 'streaming',
    name: 'Streaming',
    about: "An RTSP server's RTP, relayed.",
    session: { 'max-ingest-bitrate': 4000, 'streaming-session': {} },
  },
  {
    key: '5g',
    name: '5G broadcast',
    about: 'Pushed objects, announced as a 5G MBS service.',
    service: { 'x-bmsc': { system: 'mbs-broadcast' } },
    session: pushedFiles,
  },
];

export const templateOf = (key: string | null): Template => TEMPLATES.find((own) => own.key === key) ?? TEMPLATES[0];
