// Holds a source's UDP sockets for as long as it runs.
import { once } from 'node:events';
import type { Listener } from '@bmsc/udp';
import type { SourceContext } from './source';

/** Opens one listener for each item, and closes all when the signal is aborted or one cannot be opened. */
export async function holdListeners<Item>(
  items: Item[],
  open: (item: Item, index: number) => Promise<Pick<Listener, 'close'>>,
  context: SourceContext,
): Promise<void> {
  const listeners: Pick<Listener, 'close'>[] = [];
  try {
    for (const [index, item] of items.entries()) listeners.push(await open(item, index));
    if (context.signal.aborted) return;
    context.listening();
    await once(context.signal, 'abort');
  } finally {
    await Promise.all(listeners.map((listener) => listener.close()));
  }
}
