// What the client keeps for an `appId`. It outlives a registration for the agreed time (TS 26.347 6.2.2.6).
import { FileNames } from '@bmsc/receiver';
import type { Core } from '../core/core';
import { Capture, type CaptureOwner } from './capture';
import type { FdEvents } from './types';

/** The side of a registration that an application's context needs. */
export interface Listener {
  notify(event: string, args: unknown[]): void;
  close(): void;
}

export class Application implements CaptureOwner {
  locationPath = '';
  validitySeconds = 0;
  readonly copyNames = new FileNames();
  readonly captures = new Map<string, Capture>();
  private listener: Listener | undefined;
  private backgroundTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly core: Core,
    private readonly onEnd: () => void,
  ) {}

  get inBackground(): boolean {
    return this.backgroundTimer !== undefined;
  }

  /** An earlier registration ends, as when the application has crashed and started again. */
  attach(listener: Listener): void {
    clearTimeout(this.backgroundTimer);
    this.backgroundTimer = undefined;
    if (this.listener !== listener) this.listener?.close();
    this.listener = listener;
  }

  async detach(): Promise<void> {
    this.listener = undefined;
    const capturing = [...this.captures.values()].some((capture) => capture.isActive);
    if (!capturing || this.validitySeconds === 0) return this.end();
    this.backgroundTimer = setTimeout(() => void this.end(), this.validitySeconds * 1000);
  }

  notify<Name extends keyof FdEvents>(event: Name, ...args: FdEvents[Name]): boolean {
    this.listener?.notify(event, args);
    return this.listener !== undefined;
  }

  capture(serviceId: string): Capture {
    for (const [id, capture] of this.captures)
      if (!capture.isActive && !capture.hasUntoldFiles) this.captures.delete(id);
    const capture = this.captures.get(serviceId) ?? new Capture(this.core, serviceId, this);
    this.captures.set(serviceId, capture);
    return capture;
  }

  /** Clears the context. Files that are complete still reach the application's folder. */
  async end(): Promise<void> {
    clearTimeout(this.backgroundTimer);
    this.backgroundTimer = undefined;
    this.onEnd();
    const captures = [...this.captures];
    this.captures.clear();
    await Promise.all(
      captures.flatMap(([serviceId, capture]) => [this.core.unfollow(serviceId, capture), capture.delivering]),
    );
  }
}
