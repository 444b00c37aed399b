// Makes tiny clips with ffmpeg, and looks with ffprobe and ffmpeg at what a receiver got.
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { eventually } from './eventually';
import type { Json } from './json';
import type { Lab } from './lab';

export const RED = [255, 0, 0];
export const GREEN = [0, 255, 0];
export const BLUE = [0, 0, 255];
export const BLACK = [0, 0, 0];

export const SUBRIP = '1\n00:00:01,000 --> 00:00:02,000\nWWWW <i>WWWW</i>\n';
export const TONE = '-f lavfi -i sine=r=48000';
export const NOISE = '-f lavfi -i color=gray:s=160x120:r=20,noise=alls=60:allf=t -f lavfi -i anoisesrc=r=48000:seed=1';
/** Black, then blue from 1 s, and green from 2 s on. */
export const COLOURS =
  "-f lavfi -i color=black:s=160x120:r=10,drawbox=c=blue:t=fill:enable='gte(t,1)',drawbox=c=lime:t=fill:enable='gte(t,2)'";

const run = async (program: string, args: string[]) =>
  (await promisify(execFile)(program, ['-v', 'error', ...args], { encoding: 'buffer', maxBuffer: 2 ** 27 })).stdout;

export function mediaTools(lab: Lab) {
  const newPath = (ending = '') => join(lab.folder, randomUUID() + ending);
  function saved(bytes: Buffer | string, ending?: string) {
    const path = newPath(ending);
    writeFileSync(path, bytes);
    return path;
  }

  /** `line` has the inputs and options, and `extension` chooses the format. */
  async function make(line: string, extension: string) {
    const path = newPath(`.${extension}`);
    await run('ffmpeg', [...line.split(' '), path]);
    return readFileSync(path);
  }

  async function probe(bytes: Buffer) {
    const shown = ['-of', 'json', '-show_format', '-show_streams', '-show_packets', saved(bytes)];
    const { format, streams, packets } = JSON.parse(String(await run('ffprobe', shown)));
    const track = (type: string) => {
      const stream = streams.find((one: Json) => one.codec_type === type && !one.disposition.attached_pic);
      const own: Json[] = packets.filter((packet: Json) => packet.stream_index === stream?.index);
      const times = own.map((packet) => Number(packet.pts_time)).filter(Number.isFinite);
      const seconds = Math.max(...times) - Math.min(...times);
      const kbps = own.reduce((sum, { size }) => sum + Number(size), 0) / 125 / seconds;
      const keys = own.flatMap(({ flags }, at) => (flags.startsWith('K') ? at : []));
      return stream && { ...stream, seconds, kbps, keys, frames: own.length };
    };
    return {
      format,
      streams: streams as Json[],
      video: track('video'),
      audio: track('audio'),
      text: track('subtitle'),
    };
  }

  /** Every frame, scaled to 160 by 120. */
  async function frames(bytes: Buffer) {
    const raw = await run('ffmpeg', [
      '-i',
      saved(bytes),
      ...'-fps_mode passthrough -s 160x120 -pix_fmt rgb24 -f rawvideo -'.split(' '),
    ]);
    const size = 160 * 120 * 3;
    return Array.from({ length: raw.length / size }, (_, at) => {
      const frame = raw.subarray(at * size, (at + 1) * size);
      return {
        /** With each part rounded to nothing, a half or all. */
        colour: (x = 80, y = 60) =>
          [...frame.subarray(3 * (160 * y + x)).subarray(0, 3)].map((part) => [0, 128, 255][Math.round(part / 128)]),
        /** How many pixels of these rows have much red, which only the white of a text gives the test colours. */
        ink: (from: number, to: number) =>
          frame.subarray(480 * from, 480 * to).filter((part, at) => at % 3 === 0 && part > 110).length,
      };
    });
  }

  return {
    make,
    probe,
    frames,
    saved,
    image: (colour: string, extension = 'png', size = '32x32') =>
      make(`-f lavfi -i color=${colour}:s=${size} -frames:v 1`, extension),
    captionsOf: async (bytes: Buffer) =>
      String(await run('ffmpeg', ['-i', saved(bytes), '-map', '0:s', '-f', 'srt', '-'])),
  };
}

export const transcode = (options: object, own: object = {}) => ({ 'x-bmsc': { transcode: options, ...own } });

/** Waits until a session's file has failed, and gives the reason. */
export function failureOf(session: { get(): Promise<Json> }, name: string): Promise<string> {
  return eventually(async () => {
    const view = await session.get();
    const files: Json[] = view['x-bmsc']['pushed-files'] ?? view['files-session']['file-list'];
    const file = files.find((one) => one['file-url'].endsWith(`/${name}`));
    expect(file).toMatchObject({ 'file-status': 'prepare failed' });
    return file['x-bmsc'].reason;
  }, 60_000);
}
