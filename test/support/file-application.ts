// The setting of the File Delivery API's tests: a station, a client that hears it, and a registered application.
import type { ClientOptions, RegisterFdAppData } from '@bmsc/client';
import { registerApp, useClients } from './mbms-client';
import { useStation } from './station';

export const serviceId = 'mbms://s1.example';
export const names = (files: { fileUri: string }[]) =>
  files.map(({ fileUri }) => fileUri.replace('http://a.example/', ''));

export function useFileApplication() {
  const startClient = useClients();
  const station = useStation();
  const send = (name: string, content: Buffer | string, pass = {}) =>
    station().file(1, `http://a.example/${name}`, content, pass);
  async function setUp(
    options: ClientOptions = {},
    data: Partial<RegisterFdAppData> = {},
    services = [station().service(1)],
  ) {
    const client = await startClient({ sach: station().sach, ...options });
    const app = await registerApp(client, data);
    await station().announce(services);
    await app.listed(serviceId);
    return { client, app, api: app.api };
  }

  return { startClient, station, send, setUp };
}
