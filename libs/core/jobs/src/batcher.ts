// Gathers work that arrives side by side: what comes during one run shares the next, so a crowd costs few commits.

interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** Gives one outcome for each of the first items, and for at least one. The others stay for the next run. */
export type BatchRun<Item, Result> = (items: Item[]) => Promise<PromiseSettledResult<Result>[]>;

/** Items of one key keep their order, and one run of a key is under way at a time. Callers bound what waits. */
export class Batcher<Item, Result> {
  private readonly lines = new Map<string, Waiting<Item, Result>[]>();

  constructor(
    private readonly maxItems: number,
    private readonly run: BatchRun<Item, Result>,
  ) {}

  add(item: Item, key = ''): Promise<Result> {
    return new Promise((resolve, reject) => {
      const line = this.lines.get(key);
      if (line) return void line.push({ item, resolve, reject });
      void this.drain(key, [{ item, resolve, reject }]);
    });
  }

  private async drain(key: string, line: Waiting<Item, Result>[]): Promise<void> {
    this.lines.set(key, line);
    while (line.length > 0) {
      const items = line.slice(0, this.maxItems).map(({ item }) => item);
      const outcomes = await this.run(items).catch((reason: unknown) => items.map(() => refused(reason)));
      line.splice(0, outcomes.length).forEach((waiting, at) => {
        const outcome = outcomes[at];
        if (outcome.status === 'fulfilled') waiting.resolve(outcome.value);
        else waiting.reject(outcome.reason);
      });
    }
    this.lines.delete(key);
  }
}

export const done = <Result>(value: Result): PromiseFulfilledResult<Result> => ({ status: 'fulfilled', value });
export const refused = (reason: unknown): PromiseRejectedResult => ({ status: 'rejected', reason });
