// The listeners of a process's roles, and the URLs that follow from them.
import { hostname } from 'node:os';
import { baseUrl, Listener, NmbstfListener } from '@bmsc/http';
import { NMBSTF_ROOT } from '@bmsc/model';
import { METRICS_TYPE, type BaseUrls, type Metrics, type Role, type Settings, type TlsMaterial } from '@bmsc/runtime';
import { isWildcard } from '@bmsc/udp';
import type { Backends } from '../embedded';
import type { RunningRole } from './platform';

const FACES = ['api', 'ingest', 'unicast'] as const;
type Face = (typeof FACES)[number];

export class Ports {
  private readonly listeners = new Map<Face | 'health' | 'nmbstf', Listener | NmbstfListener>();

  constructor(private readonly settings: Settings) {}

  async bind({ server }: TlsMaterial): Promise<void> {
    const { host, role, healthPort, nmbstfPort, nmbstfProvider, maxConnections } = this.settings;
    for (const face of FACES.filter((name) => role.includes(name))) {
      const tls = this.usesTls(face) ? server : undefined;
      this.listeners.set(
        face,
        await Listener.open({ setting: `${face}-port`, host, port: this.portOf(face), tls, maxConnections }),
      );
    }
    if (nmbstfPort !== undefined && role.includes('api')) {
      const options = { setting: 'nmbstf-port', host, port: nmbstfPort, maxConnections };
      this.listeners.set('nmbstf', await NmbstfListener.open(options, nmbstfProvider));
    }
    if (healthPort !== undefined) {
      this.listeners.set(
        'health',
        await Listener.open({ setting: 'health-port', host, port: healthPort, maxConnections }),
      );
    }
  }

  serve(role: Role, { handler, rtsp }: RunningRole, metrics: Metrics): void {
    if (role !== 'sender' && role !== 'transcode') this.listeners.get(role)?.serve(handler, rtsp);
    if (role === 'api') this.listeners.get('nmbstf')?.serve(handler);
    if (role !== this.settings.role.at(-1)) return;
    // The health port is plain HTTP, so it must reach nothing else of the role that answers it.
    this.listeners.get('health')?.serve((request, response) => {
      const [path] = (request.url ?? '').split('?');
      if (path === '/healthz' || path === '/readyz') handler(request, response);
      else if (path === '/metrics')
        void metrics.text().then((text) => response.setHeader('Content-Type', METRICS_TYPE).end(text));
      else response.writeHead(404).end();
    });
  }

  urls(): BaseUrls {
    const { ingestUrl, unicastUrl } = this.settings;
    const of = (face: Face): string => baseUrl(this.usesTls(face), this.publicName(), this.portOf(face));
    return { api: of('api'), ingest: ingestUrl ?? of('ingest'), unicast: unicastUrl ?? of('unicast') };
  }

  healthUrl(): string | undefined {
    const listener = this.listeners.get('health');
    return listener && `${baseUrl(false, this.publicName(), listener.port)}/readyz`;
  }

  nmbstfUrl(): string | undefined {
    const listener = this.listeners.get('nmbstf');
    return listener && baseUrl(false, this.publicName(), listener.port) + NMBSTF_ROOT;
  }

  own({ databaseUrl, redisUrl }: Backends): number[] {
    const portIn = (url: string, usual: number): number =>
      Number(/:(\d+)(?:[/?]|$)/.exec(url.split('@').at(-1) ?? '')?.[1] ?? usual);
    const stores = [portIn(databaseUrl, 5432), ...(redisUrl ? [portIn(redisUrl, 6379)] : [])];
    return [
      ...FACES.map((face) => this.portOf(face)),
      ...[...this.listeners.values()].map(({ port }) => port),
      ...(this.settings.nmbstfPort ? [this.settings.nmbstfPort] : []),
      ...stores,
    ];
  }

  /** The health port may be spared, so that it tells of the stop until its end. */
  async close(spared?: 'health'): Promise<void> {
    const closing = [...this.listeners].filter(([name]) => name !== spared);
    for (const [name] of closing) this.listeners.delete(name);
    await Promise.all(closing.map(([, listener]) => listener.close()));
  }

  private publicName(): string {
    const { host, publicHost } = this.settings;
    return publicHost ?? (isWildcard(host) ? hostname() : host);
  }

  private usesTls(face: Face): boolean {
    return this.settings.tls && face !== 'unicast';
  }

  private portOf(face: Face): number {
    return this.listeners.get(face)?.port ?? this.settings[`${face}Port`];
  }
}
