// MBMS clients for tests, closed after each, and applications that remember their callbacks.
import {
  type ClientOptions,
  type FdEvents,
  type FdServiceInfo,
  MbmsClient,
  type RegisterFdAppData,
} from '@bmsc/client';
import { logCallbacks } from './callbacks';
import { eventually } from './eventually';

export function useClients() {
  const clients: MbmsClient[] = [];
  afterEach(() => Promise.all(clients.splice(0).map((client) => client.close())));
  return async (options: ClientOptions & Required<Pick<ClientOptions, 'sach'>>) => {
    const client = await MbmsClient.start(options);
    clients.push(client);
    return client;
  };
}

export async function registerApp(client: MbmsClient, data: Partial<RegisterFdAppData> = {}) {
  const api = client.fileDelivery();
  const { callbacks, seen, heard } = logCallbacks<FdEvents>();
  const response = await api.registerFdApp({ appId: 'app', serviceClassList: ['*'], ...data }, callbacks);
  return {
    api,
    response,
    seen,
    heard,
    listed: (serviceId: string) =>
      eventually(
        async () => (await api.getFdServices()).find((service) => service.serviceId === serviceId) ?? false,
      ) as Promise<FdServiceInfo>,
  };
}

export const bytesAt = async (url: string) => Buffer.from(await (await fetch(url)).arrayBuffer());
