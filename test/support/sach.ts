// A receiver that knows only a lab's announcement channel.
import { gunzipSync } from 'node:zlib';
import { readBundle, type Bundle, type ReceivedService } from '@bmsc/announcement';
import type { SessionUpdate } from '@bmsc/xmb-client';
import { eventually } from './eventually';
import type { Json } from './json';
import type { Lab } from './lab';
import type { ServiceProperties, SessionProperties } from './properties';

export async function tuneToSach(lab: Lab) {
  const tuner = await lab.tune({ address: '224.0.0.120', port: lab.sachPort, tsi: 0 });
  /** `bytes` is the multipart document, and `onAir` the file as it came. */
  const opened = (file: (typeof tuner.files)[number]) => ({
    ...file,
    onAir: file.bytes,
    bytes: file.contentType === 'application/gzip' ? gunzipSync(file.bytes) : file.bytes,
  });
  const latest = () => {
    if (tuner.files.length === 0) throw new Error('No bundle has arrived.');
    const file = opened(tuner.files.at(-1)!);
    return { ...readBundle(file.bytes), file };
  };
  type Heard = ReturnType<typeof latest>;
  /** Waits for a bundle that passes `check`. */
  const bundle = (check: (heard: Heard) => unknown = () => true) =>
    eventually(() => {
      const heard = latest();
      return check(heard) !== false && heard;
    }) as Promise<Heard>;
  return {
    ...tuner,
    fdts: tuner.allFdts,
    get files() {
      return tuner.files.map(opened);
    },
    bundle,
    /** Waits until the service is announced, and passes `check`. */
    async service(resource: { 'service-id'?: string }, check: (service: ReceivedService) => unknown = () => true) {
      const find = ({ services }: Heard) => services.find(({ serviceId }) => serviceId === resource['service-id']);
      const heard = await bundle((now) => find(now) !== undefined && check(find(now)!));
      return { ...heard, service: find(heard)! };
    },
  };
}

/** A new service with a session that is announced, and starts in an hour unless `wishes` say otherwise. */
export async function announce(lab: Lab, properties: ServiceProperties = {}, wishes: SessionProperties = {}) {
  const service = await lab.service(properties);
  const session: Json = await lab.xmb.createSession(service.id, {
    'files-session': { 'ingest-mode': 'Push' },
    ...wishes,
  } as SessionUpdate);
  return {
    service,
    session,
    update: (update: SessionProperties): Promise<Json> =>
      lab.xmb.updateSession(service.id, session.id, update as SessionUpdate),
  };
}

/** Of a service with one session. */
export function versionsOf({ service, fragments }: Bundle & { service: ReceivedService }) {
  const versionAt = (location: string) => fragments.find((fragment) => fragment.location === location)?.version;
  const [usd, sdp] = service.fragmentLocations.map(versionAt);
  return { usd, sdp, schedule: versionAt(service.scheduleUri!) };
}
