// Finds the presentation that an RTSP source's URL names: by DESCRIBE, or as an SDP file over HTTP.
import { isRtsp, type Presentation, readPresentation, RtspClient } from '@bmsc/rtsp';
import { fetchSdp, type UrlSettings } from '../http';
import type { FetchContext } from '../source';

/** The client is closed, and its sessions are torn down, when `use` has ended. */
export async function withPresentation<Result>(
  settings: UrlSettings,
  context: FetchContext,
  use: (presentation: Presentation, client: RtspClient) => Result | Promise<Result>,
): Promise<Result> {
  const { credentials, signal } = context;
  const url = new URL(settings.url);
  const client = new RtspClient(url, { policy: context.access().policy, credentials, idleMs: settings.idleMs, signal });
  try {
    return await use(
      isRtsp(url) ? await client.describe() : readPresentation(await fetchSdp(settings, context), url),
      client,
    );
  } finally {
    await client.close();
  }
}

/** The SDP that the source will give its relay. Nothing is set up. */
export const describeRtsp = (settings: UrlSettings, context: FetchContext): Promise<string> =>
  withPresentation(settings, context, ({ sdp }) => sdp);
