// The test kit's lab for our own end-to-end tests, which also restart its process, read packets and send wrong input.
import type { SpawnOptions } from 'node:child_process';
import { LabServer, ServedLab, type Bearer, type LabSession, type SessionOptions } from '@bmsc/testing';
import type { NotificationName, ServiceUpdate, SessionUpdate } from '@bmsc/xmb-client';
import type { Json } from './json';
import type { ServiceProperties, SessionProperties } from './properties';
import { packetLog } from './tuner';

export { cleanEnv, nowSeconds } from '@bmsc/testing';

type ListedFile = NonNullable<NonNullable<SessionProperties['files-session']>['file-list']>[number];
type Options = Pick<SessionOptions, 'serviceId' | 'lossPercent'>;

export class Lab extends LabServer {
  readonly kit = new ServedLab(this);

  /** `env` holds settings, as BMSC_* variables. */
  constructor(readonly env: Record<string, string> = {}) {
    super();
  }

  get sachPort() {
    return this.ports.sachPort;
  }

  get firstPacketPort() {
    return this.ports.firstPacketPort;
  }

  /** Starts it, or starts it again on the same data. */
  async start(options: SpawnOptions = {}, flags: string[] = []) {
    await this.launch({ ...options, flags, env: this.env });
    return this;
  }

  /** Gives what the process wrote. */
  async stop() {
    await this.tidy();
    await this.dispose();
    return this.process.finished;
  }

  /** Closes the receivers, and deletes the services that `service` and `session` made. */
  tidy() {
    return this.kit.tidy();
  }

  service(properties: ServiceProperties = {}) {
    return this.kit.createService(properties as ServiceUpdate);
  }

  /** A session that starts now, in a new service unless one is given, with a receiver on its bearer. */
  session(properties: SessionProperties = {}, options?: Options) {
    return this.tuned((onPacket) => this.kit.createSession(properties as SessionUpdate, { ...options, onPacket }));
  }

  private async tuned(create: (onPacket: SessionOptions['onPacket']) => Promise<LabSession>) {
    const log = packetLog();
    const { serviceId, id, resource, receiver, push, ...session } = await create(log.onPacket);
    const get = (): Promise<Json> => session.get();
    return {
      serviceId,
      id,
      view: resource as Json,
      tuner: log.tuner(receiver),
      get,
      path: `/services/${serviceId}/sessions/${id}`,
      update: (update: SessionProperties): Promise<Json> => session.update(update as SessionUpdate),
      push,
      /** The fine ones of TS 26.348. */
      statuses: async (): Promise<string[]> => {
        const now = await get();
        return (now['x-bmsc']['pushed-files'] ?? now['files-session']['file-list']).map(
          (file: Json) => file['x-bmsc'].status,
        );
      },
    };
  }

  pushSession(properties: SessionProperties = {}, options?: Options) {
    return this.tuned((onPacket) => this.kit.createPushSession(properties as SessionUpdate, { ...options, onPacket }));
  }

  /** An entry that is a string stands for its `file-url`. */
  pullSession(files: (string | ListedFile)[], properties: SessionProperties = {}, options?: Options) {
    const list = files.map((file) => (typeof file === 'string' ? { 'file-url': file } : file));
    return this.session(
      { ...properties, 'files-session': { 'file-list': list, ...properties['files-session'] } },
      options,
    );
  }

  async tune(bearer: Partial<Bearer>, lossPercent = 0) {
    const { onPacket, tuner } = packetLog();
    return tuner(await this.kit.receive(bearer as Bearer, { lossPercent, onPacket }));
  }

  /** The `message-information` of a service's notifications of one name, once there are `count` of them. */
  async notified(serviceId: number, name: NotificationName, count = 1): Promise<Json[]> {
    if (count > 0) await this.kit.waitForNotification(serviceId, name, { nth: count });
    const all = await this.xmb.notifications(serviceId);
    return all.filter((entry) => entry['message-name'] === name).map((entry) => entry['message-information']);
  }
}

/** What `resource-sharing-id` names a session by. */
export const sessionUrl = (lab: Lab, serviceId: number, id: number | string) =>
  `${lab.file.xmb}/services/${serviceId}/sessions/${id}`;

/** A lab for the tests of one file. It must stop cleanly, having logged no error. */
export function useLab(env?: Record<string, string>): Lab {
  const lab = new Lab(env);
  beforeAll(() => lab.start());
  afterEach(() => lab.tidy());
  afterAll(async () => {
    const { code, stderr } = await lab.stop();
    expect(stderr.split('\n').filter((line) => line.includes('"level":"error"'))).toEqual([]);
    expect(code).toBe(0);
  });
  return lab;
}
