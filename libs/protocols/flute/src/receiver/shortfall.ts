// Says in words what an incomplete object lacks.
import type { ReceivedObject } from './events';

export function describeShortfall(object: ReceivedObject): string {
  const { oti } = object;
  if (!oti) return 'no packet came that its description, or an EXT_FTI, gives the length and FEC parameters for';
  if (object.receivedBytes === 0) return 'none of its data came';
  const blocks = object.missingSymbols();
  const lacking = blocks.reduce((sum, block) => sum + Math.max(1, block.sourceSymbols - block.receivedSymbols), 0);
  const symbols = lacking === 1 ? '1 more symbol' : `${lacking} more symbols`;
  return `it needs at least ${symbols}, in ${blocks.length} of ${oti.sourceBlocks} source blocks`;
}
