// An ffmpeg command that feeds a live session with a test picture.
import type { SessionView } from '@bmsc/xmb-format';
import { shellWord } from '../api/curl';

const PICTURE = 'ffmpeg -re -f lavfi -i testsrc2=s=640x360:r=25 -c:v libx264 -preset ultrafast -g 25 -b:v 1M';

export function testSource(session: SessionView): string | undefined {
  const { 'application-session': live, 'x-bmsc': own } = session;
  if (live?.['push-url']) {
    const dash = live['application-service'].toLowerCase().includes('dash');
    const name = live['application-entry-point-url'].split('/').at(-1) || (dash ? 'live.mpd' : 'live.m3u8');
    const output = dash
      ? `-f dash -seg_duration 1 -window_size 10 -http_opts "headers='Authorization: Bearer $TOKEN'"`
      : '-f hls -hls_time 1 -hls_list_size 10 -headers "Authorization: Bearer $TOKEN"';
    return [PICTURE, output, `-method PUT ${shellWord(live['push-url'] + name)}`].join(' \\\n  ');
  }
  const { host, ports, security } = own.ingest ?? {};
  if (!host || !ports?.length || security !== 'none' || !/^m=video \d+ udp 33/im.test(own.sdp ?? '')) return undefined;
  return `${PICTURE} \\\n  -f mpegts ${shellWord(`udp://${host.includes(':') ? `[${host}]` : host}:${ports[0]}?pkt_size=1316`)}`;
}
