// A transcoding node, which runs ffmpeg on files and streams. The ingest role and the transcode role each hold one.
export { transcodingNode } from './node';
