// Fetches a presentation's objects by unicast, each once however many players ask for it.
import { describeSystemError } from '@bmsc/udp';
import { checkReach, Refused, type Answer } from '../procedures/unicast';
import type { Host } from './host';
import { unicastUrlsOf } from './routes';

const MAX_OBJECT_BYTES = 64 * 2 ** 20;
const MAX_AT_ONCE = 32;

export class Fallback {
  /** Objects and bytes that came this way. */
  readonly fetched = { objects: 0, bytes: 0 };
  private readonly asking = new Map<string, Promise<boolean>>();

  constructor(
    private readonly core: Host,
    private readonly serviceId: string,
    private readonly signal: AbortSignal,
    private readonly take: (url: string, answer: Answer, source: string) => void | Promise<void>,
    private readonly headersFor: (url: string) => Record<string, string>,
  ) {}

  /** Whether it is announced for unicast, at a server that this client may ask. */
  offers(url: string): boolean {
    return this.sourcesOf(url).length > 0;
  }

  /** Resolves with whether it came. */
  fetch(url: string): Promise<boolean> {
    if (!this.asking.has(url) && this.asking.size >= MAX_AT_ONCE) return Promise.resolve(false);
    const asked = this.asking.get(url) ?? this.ask(url).finally(() => this.asking.delete(url));
    this.asking.set(url, asked);
    return asked;
  }

  private sourcesOf(url: string): string[] {
    const { directory, settings, unicast } = this.core;
    if (!unicast.isOn) return [];
    return unicastUrlsOf(directory.services.get(this.serviceId), url).filter((source) => {
      try {
        checkReach(new URL(source), settings.unicast);
        return true;
      } catch (error) {
        unicast.warn(`No unicast fallback from ${new URL(source).origin}: ${describeSystemError(error)}`);
        return false;
      }
    });
  }

  private async ask(url: string): Promise<boolean> {
    for (const source of this.sourcesOf(url)) {
      try {
        const answer = await this.core.unicast.ask(source, {
          headers: this.headersFor(url),
          maxBytes: MAX_OBJECT_BYTES,
          signal: this.signal,
        });
        await this.take(url, answer, source);
        this.fetched.objects++;
        this.fetched.bytes += answer.body.length;
        return true;
      } catch (error) {
        // Players ask for the next segment before it exists.
        if (this.signal.aborted || (error instanceof Refused && error.status === 404)) continue;
        const reason = describeSystemError(error);
        this.core.unicast.warn(`The unicast fallback at ${new URL(source).origin} failed: ${reason}`);
      }
    }
    return false;
  }
}
