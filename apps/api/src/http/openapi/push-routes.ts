// The routes below a push URL (TS 29.116 6.2.2). The ingest role serves them, so no controller here describes them.
import type { Route } from './routes';

const FILE = { tag: 'Push', path: '/push/{session}/{name}', needs: 'ingest' } as const;

export function pushRoutes(ingestUrl: string): Route[] {
  const server = { url: ingestUrl, description: "The ingest port, with which a session's push-url begins." };
  return [
    {
      ...FILE,
      server,
      id: 'pushFile',
      method: 'put',
      status: 201,
      description: {
        summary: "Put a file below a session's push-url. One in a folder needs its slashes unencoded",
        bodyType: 'application/octet-stream',
        headers: { 'X-Bmsc-Deadline': 'Seconds, from the end of the body, within which receivers should have it.' },
        also: [204],
      },
    },
    {
      ...FILE,
      server,
      id: 'withdrawFile',
      method: 'delete',
      status: 204,
      description: { summary: 'Remove a pushed file, and withdraw it if it waits to be sent' },
    },
  ];
}
