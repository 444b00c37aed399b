// Asks ffprobe what a file holds.
import { fileInput, QUIET } from './inputs';

export interface Facts {
  /** Broadcast recordings begin and end in the middle of a picture, so their decoding errors are no damage. */
  isRecording: boolean;
  seconds?: number;
  hasVideo: boolean;
  hasAudio: boolean;
  hasCaptions: boolean;
}

interface Probed {
  format?: { format_name?: string; duration?: string };
  streams?: { codec_type?: string; disposition?: { attached_pic?: number } }[];
}

export function probeArguments(name: string, maxPixels: number): string[] {
  const entries = 'format=format_name,duration:stream=codec_type:stream_disposition=attached_pic';
  return [...QUIET, '-of', 'json', '-show_entries', entries, ...fileInput(name, maxPixels)];
}

export function readFacts(json: string): Facts {
  const { format = {}, streams = [] } = JSON.parse(json) as Probed;
  const has = (type: string): boolean =>
    streams.some((one) => one.codec_type === type && !one.disposition?.attached_pic);
  return {
    isRecording: ['mpegts', 'mpeg'].includes(format.format_name ?? ''),
    seconds: Number(format.duration) || undefined,
    hasVideo: has('video'),
    hasAudio: has('audio'),
    hasCaptions: has('subtitle'),
  };
}
