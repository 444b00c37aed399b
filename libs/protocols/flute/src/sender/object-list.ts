// The objects that an FDT instance describes beside the one on air (TS 26.517 6.2.3), and the instance that they share.
import type { FdtFile } from '../fdt/fdt';
import type { ListedObject } from './transmission';

export interface Instance {
  xml: string;
  id: number;
  expiresMs: number;
}

export class ObjectList {
  /** Describes the list as it is now, if one has been made. */
  instance: Instance | undefined;
  private entries = new Map<number, { file: FdtFile; untilSent: boolean }>();
  /** Word of their end may not have reached the caller yet. */
  private sent = new Set<number>();

  /** `entryOf` throws for an object that cannot be sent, which is then left out and fails in its turn. */
  replace(objects: ListedObject[], entryOf: (listed: ListedObject) => FdtFile): void {
    const before = JSON.stringify([...this.entries.values()]);
    this.sent = new Set(objects.map(({ object }) => object.toi).filter((toi) => this.sent.has(toi)));
    this.entries = new Map();
    for (const listed of objects.filter(({ object }) => !this.sent.has(object.toi))) {
      try {
        this.entries.set(listed.object.toi, { file: entryOf(listed), untilSent: listed.untilSent ?? false });
      } catch {
        continue;
      }
    }
    if (JSON.stringify([...this.entries.values()]) !== before) this.instance = undefined;
  }

  has(toi: number): boolean {
    return this.entries.has(toi);
  }

  /** What goes with an object. One that is not listed has only those that are still to be sent. */
  filesWith(own: FdtFile): FdtFile[] {
    const entries = [...this.entries.values()];
    if (this.has(Number(own.toi))) return entries.map(({ file }) => file);
    return [own, ...entries.filter(({ untilSent }) => untilSent).map(({ file }) => file)];
  }

  finish(toi: number): void {
    if (!this.entries.get(toi)?.untilSent) return;
    this.entries.delete(toi);
    this.sent.add(toi);
    this.instance = undefined;
  }
}
