// One spell of watching: a viewer at the BM-SC, its state each second, and the player once there is something to play.
import type { ViewerView } from '@bmsc/model';
import { type ApiRequest, call, credentialHeaders, OPERATOR } from '../api/request';

const VIEWERS = `${OPERATOR}/viewers`;
const READ_EVERY_MS = 1000;

export interface ViewingListener {
  onViewer: (viewer: ViewerView) => void;
  onProblem: (problem?: string) => void;
}

export const watchRequest = (session: number): ApiRequest => ({ method: 'POST', path: VIEWERS, body: { session } });

/** Resolves after `signal`, and rejects if the BM-SC refuses the viewer or has lost it. */
export async function view(
  session: number,
  mimeType: string | undefined,
  video: HTMLVideoElement,
  { onViewer, onProblem }: ViewingListener,
  signal: AbortSignal,
): Promise<void> {
  const { play } = await import('./player');
  let viewer = await call<ViewerView>(watchRequest(session));
  const path = `${VIEWERS}/${viewer.id}`;
  const leave = (): void =>
    void fetch(path, { method: 'DELETE', headers: credentialHeaders(), keepalive: true }).catch(() => undefined);
  addEventListener('pagehide', leave);
  const aborted = new Promise<void>((resolve) => signal.addEventListener('abort', () => resolve()));
  let stop: (() => Promise<void>) | undefined;
  try {
    while (!signal.aborted) {
      onViewer(viewer);
      const manifest = viewer.manifests.find((one) => one['mime-type'] === mimeType) ?? viewer.manifests.at(0);
      if (manifest && viewer.state === 'playing') stop ??= play(video, manifest, onProblem);
      await Promise.race([aborted, new Promise((resolve) => setTimeout(resolve, READ_EVERY_MS))]);
      if (!signal.aborted) viewer = await call<ViewerView>({ path });
    }
  } finally {
    removeEventListener('pagehide', leave);
    await stop?.();
    leave();
  }
}
