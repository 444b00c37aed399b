// The taps that are open inside the pacer.
import type { FlowSettings, NetworkSettings } from '../network';
import type { Batch } from '../outputs/output';
import { Tap } from '../tap';
import type { TapCommand } from './messages';

export class Taps {
  private readonly bearers = new Map<Tap, string>();

  constructor(private readonly network: NetworkSettings) {}

  open({ bearer, memory }: TapCommand): void {
    for (const tap of this.bearers.keys()) if (tap.isStopped) this.bearers.delete(tap);
    this.bearers.set(new Tap(memory), bearer);
  }

  record(flow: FlowSettings, batch: Batch, count: number): void {
    if (this.bearers.size === 0) return;
    for (const [tap, bearer] of this.bearers) {
      try {
        if (bearer === flow.bearer) tap.record(this.network, flow, batch, count);
      } catch {
        // The interface has no address to put in the headers. That ends the capture, and must not fail the flow.
        tap.fail();
      }
      if (tap.isStopped) this.bearers.delete(tap);
    }
  }
}
