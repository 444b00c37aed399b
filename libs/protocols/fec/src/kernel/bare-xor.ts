// The kernel with nothing else to do and its memory read in order: the limit that benchmarks hold the codecs against.
import { OperationList } from './operations';
import { strideFor, Workspace } from './workspace';

const SOURCES_IN_SUM = 8;

/** Returns a job that sums each of so many symbols once, and gives the number of bytes that it read. */
export function bareXor(symbolCount: number, symbolSize: number): () => number {
  const stride = strideFor(symbolSize);
  const list = new OperationList();
  for (let slot = 0; slot < symbolCount; slot++) {
    if (slot % SOURCES_IN_SUM === 0) list.assign(slot);
    list.add(slot);
  }
  const operations = list.view();
  const bytes = symbolCount * stride;
  const workspace = Workspace.borrow(bytes + operations.byteLength);
  // Pages that were never written are all the same page of zeros, which stays in the cache.
  workspace.bytes.fill(1);
  return () => (workspace.run(operations, bytes, stride), bytes);
}
