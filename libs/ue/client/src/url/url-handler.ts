// The MBMS URL handler (TS 26.347 8.2): from an `mbms://` URL to the resource that it names.
import { DEFAULT_SACH, type MbmsUrl, parseMbmsUrl, writeReceiveOnlyBootstrap } from '@bmsc/announcement';
import { formatEndpoint } from '@bmsc/udp';
import { contentPath } from '../core/content-path';
import type { Core } from '../core/core';
import type { StoredFile } from '../core/file-store';
import type { Subscriber } from '../core/service-reception';
import { MbmsError } from '../error';
import { MAX_TIMER_SECONDS, within } from '../options';
import { queryUriRecords } from './dns';

export interface GetOptions {
  /** For the whole request; 60 by default. */
  timeoutSeconds?: number;
  /** `ADDRESS` or `ADDRESS:PORT`; by default the system's. */
  dnsServers?: string[];
}

export interface Resource {
  serviceId: string;
  fileUri: string;
  /** On the client's HTTP interface. */
  fileLocation: string;
  contentType: string;
  size: number;
}

/** A resource is still followed for this long after a request, so that the next is answered at once (8.2.2). */
const KEEP_ALIVE_MS = 30_000;

/** `closing` ends the wait when the client is closed. */
export async function getResource(
  core: Core,
  url: string,
  options: GetOptions,
  closing: AbortSignal,
): Promise<Resource> {
  const seconds = within('timeoutSeconds', options.timeoutSeconds ?? 60, MAX_TIMER_SECONDS);
  if (closing.aborted) throw new MbmsError('RESOURCE_UNAVAILABLE', 'The client is closed.');
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const timer = setTimeout(end, seconds * 1000);
  closing.addEventListener('abort', end);
  try {
    const { serviceId, label } = await locate(core, await redirected(parseMbmsUrl(url), options, ending.signal));
    const request = new Request(core, serviceId, label);
    const file = await request.wait(ending.signal);
    if (!file) {
      throw new MbmsError(
        'RESOURCE_UNAVAILABLE',
        closing.aborted ? 'The client is closed.' : `Gave up after ${seconds} s: ${request.obstacle()}`,
      );
    }
    file.promised = true;
    const { uri: fileUri, contentType, size } = file;
    return { serviceId, fileUri, fileLocation: core.urlOf(serviceId, fileUri), contentType, size };
  } finally {
    clearTimeout(timer);
    closing.removeEventListener('abort', end);
  }
}

type DirectUrl = Exclude<MbmsUrl, { form: 'dns' }>;

/** 8.2.2A. The record's label is the resource of the path `/`; any other path is resolved against that label. */
async function redirected(url: MbmsUrl, { dnsServers }: GetOptions, signal: AbortSignal): Promise<DirectUrl> {
  if (url.form !== 'dns') return url;
  const records = await queryUriRecords(url.queryName, dnsServers, signal);
  const record = records.find(({ target }) => /^mbms:.*&label=./i.test(target));
  const target = record && parseMbmsUrl(record.target);
  if (!target || target.form === 'dns') {
    const found =
      records.length > 0
        ? `no URI record of ${url.queryName} is an mbms:// URL with one`
        : `DNS has no URI record for ${url.queryName}`;
    throw new MbmsError('URL_NOT_RESOLVED', `${url.prefix} has no "&label=", and ${found}.`);
  }
  if (url.path === '/') return target;
  if (URL.canParse(url.path, target.label)) return { ...target, label: new URL(url.path, target.label).href };
  throw new MbmsError(
    'URL_NOT_RESOLVED',
    `The path ${url.path} cannot be resolved against the label ${target.label} from DNS.`,
  );
}

/** A receive-only URL leads to its announcement channel through the bundle of annex F (8.2.4). */
async function locate(core: Core, url: DirectUrl): Promise<{ serviceId: string; label?: string }> {
  if (url.form === 'label') return url;
  await core.discovery.add('rom-sa-bootstrap', writeReceiveOnlyBootstrap(url, core.settings.sach || DEFAULT_SACH));
  if (url.serviceId !== undefined) return { serviceId: url.serviceId, label: url.label };
  throw new MbmsError(
    'URL_NOT_RESOLVED',
    'The URL names an announcement channel, and no resource: add "&serviceId=" and "&label=".',
  );
}

/** Without a label it takes the service's first file. */
class Request implements Subscriber {
  private fault: string | undefined;
  private settle: (file: StoredFile | undefined) => void = () => undefined;
  private refuse: (error: Error) => void = () => undefined;

  constructor(
    private readonly core: Core,
    private readonly serviceId: string,
    private readonly label: string | undefined,
  ) {}

  async wait(signal: AbortSignal): Promise<StoredFile | undefined> {
    const { core, serviceId } = this;
    const current = this.current();
    if (current || signal.aborted) return current;
    const leave = (): void => void core.unfollow(serviceId, this);
    let file: StoredFile | undefined;
    try {
      return (file = await new Promise<StoredFile | undefined>((resolve, reject) => {
        [this.settle, this.refuse] = [resolve, reject];
        signal.addEventListener('abort', () => resolve(undefined));
        void core.follow(serviceId, this).then(([fault]) => (this.fault ??= fault));
      }));
    } finally {
      if (file && this.label !== undefined) setTimeout(leave, KEEP_ALIVE_MS).unref();
      else leave();
    }
  }

  /** How far the request has come. */
  obstacle(): string {
    const { core, serviceId, label = 'a file' } = this;
    const { services } = core.directory;
    if (this.fault) return this.fault;
    if (services.has(serviceId)) return `${serviceId} is announced, but it has not sent ${label} in full.`;
    if (services.size === 0 && !core.discovery.heard) {
      const { sach } = core.settings;
      return `no announcement came${sach ? ` on ${formatEndpoint(sach)}` : ''}.`;
    }
    const others = [...services.keys()].slice(0, 3).join(', ') + (services.size > 3 ? ', …' : '');
    return `${serviceId} is not announced (${services.size > 0 ? `these are: ${others}` : 'no service is'}).`;
  }

  wants(uri: string): boolean {
    return this.label === undefined || contentPath(this.serviceId, uri) === contentPath(this.serviceId, this.label);
  }

  received(file: StoredFile): void {
    this.settle(file);
  }

  /** The wait goes on, since the file may be sent again. */
  failed(uri: string, reason: string): void {
    this.fault = `${uri} came, but ${reason}.`;
  }

  lacksStorage(uri: string, neededBytes: number): void {
    this.refuse(
      new MbmsError('RESOURCE_UNAVAILABLE', `The client's storage limit is ${neededBytes} bytes too low for ${uri}.`),
    );
  }

  /** A stored file is known to be the latest only while someone would take a newer version. */
  private current(): StoredFile | undefined {
    const file = this.label === undefined ? undefined : this.core.store.find(this.serviceId, this.label);
    const subscribers = [...(this.core.receptions.get(this.serviceId)?.subscribers ?? [])];
    return file && subscribers.some((subscriber) => subscriber.wants(file.uri, 'a newer version')) ? file : undefined;
  }
}
