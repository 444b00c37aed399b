// The operator's list of the transcoding nodes that are running.
import { Described, Needs } from '@bmsc/http';
import { Controller, Get } from '@nestjs/common';
import { OPERATOR_ROOT } from './operator-root';
import { TranscodingNodes, transcodingNodeSchema, type TranscodingNodeView } from './transcoding-nodes';

@Controller(`${OPERATOR_ROOT}/transcoding-nodes`)
@Needs('operate')
export class TranscodingNodesController {
  constructor(private readonly nodes: TranscodingNodes) {}

  @Get()
  @Described({ summary: 'List the transcoding nodes, with their capabilities', answer: [transcodingNodeSchema] })
  list(): Promise<TranscodingNodeView[]> {
    return this.nodes.list();
  }
}
