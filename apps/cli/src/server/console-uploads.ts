// Takes the files that are dropped on the console on the control port, into the spool that all roles share. The
// browser may neither reach xMB-U nor trust its certificate, and roles never call each other.
import { comesFromConsole } from '@bmsc/http';
import { UploadModule } from '@bmsc/ingest';
import type { Platform, RunningRole } from './platform';

const CONSOLE_PUSH = /^\/console(\/push\/.*)/;

export async function withConsoleUploads(platform: Platform, api: RunningRole): Promise<RunningRole> {
  const uploads = await platform.startRole('api', UploadModule);
  return {
    ...api,
    handler: (request, response) => {
      const path = CONSOLE_PUSH.exec(request.url ?? '')?.[1];
      // Providers' own credentials work on xMB-U alone.
      if (!path || !comesFromConsole(request) || request.headers.authorization) return api.handler(request, response);
      request.url = path;
      uploads.handler(request, response);
    },
    stop: async () => void (await Promise.all([uploads.stop(), api.stop()])),
  };
}
