// Starts the MBMS client that `bmsc client` and `bmsc get` run on.
import { existsSync } from 'node:fs';
import { DEFAULT_SACH } from '@bmsc/announcement';
import { type ClientOptions, MbmsClient } from '@bmsc/client';
import { describeSmallBuffer, type Endpoint, parseEndpoint } from '@bmsc/udp';
import { labFilePath, readLabFile } from '@bmsc/xmb-client';
import { DEFAULT_DATA_DIR } from '../arguments';
import { printable } from '../terminal/text';

export interface ReceiverOptions extends Pick<
  ClientOptions,
  'interface' | 'channel' | 'unicast' | 'repairSymbols' | 'clientId' | 'cell' | 'tunnel'
> {
  sach?: Endpoint;
  dataDir?: string;
  saFile?: string[];
  silence?: number;
  group?: string[];
  sai?: number[];
}

export async function clientOptionsOf(options: ReceiverOptions): Promise<ClientOptions & { sach: Endpoint }> {
  const { channel, unicast, repairSymbols, clientId, cell, group: groups, silence: silenceSeconds } = options;
  const sach = options.sach ?? (await sachOfLab(options.dataDir)) ?? DEFAULT_SACH;
  return {
    sach,
    interface: options.interface,
    channel,
    unicast,
    repairSymbols,
    clientId,
    cell,
    groups,
    serviceAreas: options.sai,
    tunnel: options.tunnel,
    silenceSeconds,
  };
}

/** The client is closed when `use` has ended. */
export async function withClient(
  options: ReceiverOptions,
  own: ClientOptions,
  use: (client: MbmsClient, sach: Endpoint) => Promise<void>,
): Promise<void> {
  const shared = await clientOptionsOf(options);
  const client = await MbmsClient.start({ ...own, ...shared });
  try {
    const advice = describeSmallBuffer(client.receiveBufferBytes ?? Infinity);
    if (advice) console.error(advice);
    await addAnnouncements(client, options.saFile ?? []);
    await use(client, shared.sach);
  } finally {
    await client.close();
  }
}

async function sachOfLab(dataDir: string | undefined): Promise<Endpoint | undefined> {
  if (dataDir === undefined && !existsSync(labFilePath(DEFAULT_DATA_DIR))) return undefined;
  const { sach } = await readLabFile(dataDir ?? DEFAULT_DATA_DIR);
  return sach ? parseEndpoint(sach) : undefined;
}

async function addAnnouncements(client: MbmsClient, locations: string[]): Promise<void> {
  const api = client.fileDelivery();
  await api.registerFdApp({ appId: 'bmsc --sa-file', serviceClassList: [] });
  for (const location of locations) {
    const { value, message } = await api.addSA(location);
    if (value !== 'SUCCESS') throw new Error(printable(`--sa-file ${location}: ${message}`));
    for (const warning of message.split('\n').filter(Boolean)) console.error(printable(`${location}: ${warning}`));
  }
  await api.deregisterFdApp();
}
