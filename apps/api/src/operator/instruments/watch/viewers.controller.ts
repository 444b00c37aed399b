// The operator's routes for watching a live channel as a receiver gets it.
import { Described, JsonBody, Needs, SchemaPipe } from '@bmsc/http';
import { field, resource, viewerSchema, type ViewerView } from '@bmsc/model';
import { Controller, Delete, Get, Header, HttpCode, Param, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { OPERATOR_ROOT } from '../../operator-root';
import { MISSING_HEADER, relayMedia } from './relay-media';
import { type Viewer, Viewers } from './viewers';

const ROOT = `${OPERATOR_ROOT}/viewers`;

const wishSchema = resource({ session: field.integer(1, 2 ** 31 - 1).describe('The resource id of a session.') });

const mediaRoot = ({ id }: Viewer): string => `${ROOT}/${id}/media`;

async function present(viewer: Viewer): Promise<ViewerView> {
  const { client, status } = await viewer.receiver;
  const { playback = { state: 'starting' }, serviceFormatList = [], files = [] } = status ?? {};
  const count = (wanted: string): number => files.filter(({ state }) => state === wanted).length;
  return {
    id: viewer.id,
    session: viewer.session,
    state: playback.state,
    reason: playback.state === 'stalled' ? playback.reason : undefined,
    manifests: serviceFormatList.map(({ mimeType, manifestUri }) => ({
      'mime-type': mimeType,
      path: mediaRoot(viewer) + manifestUri.slice(client.url.length),
    })),
    packets: client.packets.received,
    objects: { received: count('received'), incomplete: count('incomplete') },
  };
}

@Controller(ROOT)
@Needs('operate')
export class ViewersController {
  constructor(private readonly viewers: Viewers) {}

  @Post()
  @Described({
    summary: 'Start to watch a live session',
    body: wishSchema,
    example: { session: 1 },
    answer: viewerSchema,
  })
  async add(
    @JsonBody(new SchemaPipe(wishSchema)) wish: { session: number },
    @Res({ passthrough: true }) response: Response,
  ): Promise<ViewerView> {
    const viewer = await this.viewers.add(wish.session);
    response.location(`${ROOT}/${viewer.id}`);
    return present(viewer);
  }

  @Get(':viewer')
  @Header('Cache-Control', 'no-store')
  @Described({ summary: "Read how a viewer's reception goes", answer: viewerSchema })
  get(@Param('viewer') id: string): Promise<ViewerView> {
    return present(this.viewers.find(id));
  }

  @Get(':viewer/media/*path')
  @Described({
    summary: 'Read a manifest or a segment as it was received',
    headers: {
      [MISSING_HEADER]: 'With "204", that is the status for a lost object. A browser logs each 404 as an error.',
    },
    answer: 'application/octet-stream',
  })
  async media(@Param('viewer') id: string, @Req() request: Request, @Res() response: Response): Promise<void> {
    const viewer = this.viewers.find(id);
    await relayMedia((await viewer.receiver).client.url, mediaRoot(viewer), request, response);
  }

  @Delete(':viewer')
  @HttpCode(204)
  @Described({ summary: 'Stop watching' })
  remove(@Param('viewer') id: string): Promise<void> {
    return this.viewers.remove(this.viewers.find(id));
  }
}
