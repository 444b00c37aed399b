// A viewer of live television: an application of the Media Streaming API, and ffmpeg as its player.
import type { MbmsClient, StreamingEvents } from '@bmsc/client';
import { logCallbacks } from './callbacks';
import { spawnProgram } from './cli';
import { eventually } from './eventually';

export async function registerViewer(client: MbmsClient, serviceClassList = ['*']) {
  const api = client.mediaStreaming();
  const { callbacks, seen, heard } = logCallbacks<StreamingEvents>();
  await api.registerStreamingApp({ appId: 'viewer', serviceClassList }, callbacks);
  const status = (serviceId: string) => client.services().find((service) => service.serviceId === serviceId)!;
  return {
    api,
    seen,
    status,
    heard,
    playsBy: (serviceId: string, access: string) =>
      eventually(() => expect(status(serviceId).playback).toEqual({ state: 'playing', access })),
    /** Starts the service once it is listed, and gives the URLs of its manifests. */
    start: async (serviceId: string) => {
      await eventually(() => !!status(serviceId));
      await api.startStreamingService({ serviceId });
      const listed = (await api.getStreamingServices()).find((service) => service.serviceId === serviceId)!;
      return listed.serviceFormatList.map(({ manifestUri }) => manifestUri);
    },
  };
}

/**
 * The hashes of the pictures that ffmpeg decodes, until `count` different ones have come or it ends. Its DASH reader
 * fetches a segment again when a timeline has grown by two, so for an MPD each picture counts once.
 */
export async function framesAt(url: string, count: number) {
  const isDash = url.endsWith('.mpd');
  const input = `-nostdin -v fatal -threads 1 -analyzeduration 100000${isDash ? '' : ' -live_start_index 0'} -i`;
  const output = '-map 0:v:0 -fps_mode passthrough -flush_packets 1 -f framemd5 -';
  const run = spawnProgram('ffmpeg', [...input.split(' '), url, ...output.split(' ')], {
    timeout: 60_000,
    killSignal: 'SIGKILL',
  });
  let text = '';
  const frames = (): string[] => text.match(/(?<=^0,.* )\w{32}$/gm) ?? [];
  run.child.stdout!.on('data', (more: string) => {
    text += more;
    if (new Set(frames()).size >= count) run.child.kill('SIGKILL');
  });
  const { stderr } = await run.finished;
  if (frames().length === 0) throw new Error(`ffmpeg found no picture at ${url}: ${stderr}`);
  return isDash ? [...new Set(frames())] : frames();
}
