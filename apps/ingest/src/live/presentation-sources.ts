// The provider's own manifests of one presentation, during one pass.
import { plainUrl, type Format } from '@bmsc/manifests';
import type { UnitOfWork, SourceRow } from '@bmsc/store';
import type { PresentationObjects } from './presentation-objects';

export class PresentationSources {
  private readonly inUse = new Set<SourceRow>();
  private readonly wanted = new Set<string>();

  /** `stored` come oldest first. */
  constructor(
    private readonly change: UnitOfWork,
    private readonly sessionId: number,
    readonly stored: SourceRow[],
    private readonly objects: PresentationObjects,
  ) {}

  /** A manifest whose name and type did not show what it is has been taken for a segment. It becomes a source here. */
  async pushed(location: string): Promise<SourceRow | undefined> {
    if (!this.objects.pushes) return undefined;
    const object = this.objects.pushed(location);
    if (object?.content) {
      const { sessionId, name, url, content, modifiedMs, position } = object;
      const names = { sessionId, kind: 'pushed', name, url, location: object.location } as const;
      const [id] = await this.change.sources.add([{ ...names, status: 'fetched', content, modifiedMs, position }]);
      await this.change.pushEntries.moveToSource(object.id, id);
      this.objects.remove(object);
      this.stored.push(...(await this.change.sources.ofSession(sessionId)).filter((source) => source.id === id));
    }
    return this.stored.findLast((source) => source.kind === 'pushed' && source.location === plainUrl(location));
  }

  /** Has it fetched unless it is there. */
  async pulled(location: string, url: string, format: Format): Promise<SourceRow | undefined> {
    const { change, sessionId } = this;
    const source = this.stored.find((one) => one.kind === 'pulled' && one.location === location);
    if (source) this.inUse.add(source);
    if (source || this.wanted.has(location)) return source;
    this.wanted.add(location);
    const names = { sessionId, kind: 'pulled', name: location, location, url } as const;
    await change.sources.add([{ ...names, status: 'pending', facts: { format }, workDueMs: change.nowMs }]);
    change.wake('ingest');
    return undefined;
  }

  async markRead(source: SourceRow): Promise<void> {
    if (!source.facts.isRead) await this.change.sources.update(source, { facts: { isRead: true } });
  }

  /** Asks for the pulled MPDs that pass the test again, at once and without conditions. */
  async fetchMpdsAgain(test: (source: SourceRow) => boolean = () => true): Promise<void> {
    const { change } = this;
    for (const source of this.stored.filter(({ kind, facts }) => kind === 'pulled' && facts.format === 'dash')) {
      if (!test(source) || (source.workDueMs ?? Infinity) <= change.nowMs) continue;
      await change.sources.update(source, { workDueMs: change.nowMs, validators: {} });
      change.wake('ingest');
    }
  }

  /** Stops pulling what the manifests no longer name. */
  dropUnused(): Promise<void> {
    const unused = this.stored.filter((source) => source.kind === 'pulled' && !this.inUse.has(source));
    return this.change.sources.delete(unused.map(({ id }) => id));
  }
}
