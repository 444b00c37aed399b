// Application sessions in a lab, and what a receiver on their bearer must find.
import { eventually } from './eventually';
import type { Lab } from './lab';
import type { Tuner } from './tuner';

export const isManifest = (name: string) => /\.(mpd|m3u8)(\?|$)/.test(name);

export async function liveSession(
  lab: Lab,
  application: object,
  properties: object = {},
  options?: Parameters<Lab['session']>[1],
) {
  const session = await lab.session({ ...properties, 'application-session': application }, options);
  const { files } = session.tuner;
  return {
    ...session,
    pushUrl: session.view['application-session']['push-url'] as string,
    own: async () => (await session.get())['x-bmsc'],
    /** The last part of each location that has arrived, but for manifests. */
    objects: () => files.map(({ location }) => location.split('/').at(-1)!).filter((name) => !isManifest(name)),
    /** Waits for a version of a manifest that holds `text`, and gives it. */
    manifest: (name: string, text = '') =>
      eventually(
        () =>
          files.findLast(({ location, bytes }) => location.includes(name) && bytes.includes(text))?.bytes.toString() ??
          false,
      ) as Promise<string>,
    /** Waits for a `session-badly-configured` with that reason. */
    told: (reason: RegExp) =>
      eventually(
        async () =>
          (await lab.notified(session.serviceId, 'session-badly-configured')).find((one) => reason.test(one.reason)) ??
          false,
      ),
  };
}

/** Each object that a media playlist names, but for gaps, had arrived whole before it. Gives how many were checked. */
export function checkPlaylistOrder({ files }: Tuner): number {
  let checked = 0;
  for (const { location, bytes, toi } of files) {
    const text = location.includes('.m3u8') ? bytes.toString() : '';
    if (!text.includes('#EXTINF')) continue;
    const lines = text
      .replace(/#EXT-X-GAP\n(#.*\n)*.*\n/g, '')
      .replace(/#EXT-X-MAP:URI="(.*?)".*/g, '$1')
      .split('\n');
    for (const uri of lines.filter((line) => line && !line.startsWith('#'))) {
      const named = new URL(uri, location).href;
      // Files are written side by side, so the order on air is that of their TOIs.
      expect([named, files.some((file) => file.location === named && file.toi < toi)]).toEqual([named, true]);
      checked++;
    }
  }
  return checked;
}
