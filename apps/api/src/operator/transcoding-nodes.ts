// Reads the transcoding nodes that are running, with what their ffmpeg can do.
import { Store } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';

const load = z.object({ running: z.int(), limit: z.int() });
const names = z.array(z.string());

export const transcodingNodeSchema = z.object({
  id: z.string(),
  role: z.enum(['ingest', 'transcode']),
  host: z.string(),
  port: z.int().nullable().describe('Where senders bring it streams.'),
  version: z.string().nullable().describe("Its ffmpeg's. Null, with empty lists, in the first moments of a node."),
  files: load,
  streams: load,
  encoders: names,
  muxers: names,
  filters: names,
});
export type TranscodingNodeView = z.output<typeof transcodingNodeSchema>;

@Injectable()
export class TranscodingNodes {
  constructor(private readonly store: Store) {}

  async list(): Promise<TranscodingNodeView[]> {
    return (await this.store.transcodingNodes.live()).map(({ id, role, host, port, version, capabilities, load }) => {
      const of = (kind: string): string[] =>
        capabilities?.flatMap((name) => (name.startsWith(`${kind} `) ? name.slice(kind.length + 1) : [])) ?? [];
      const lists = { encoders: of('encoder'), muxers: of('muxer'), filters: of('filter') };
      return { id, role, host, port, version, files: load.file, streams: load.stream, ...lists };
    });
  }
}
