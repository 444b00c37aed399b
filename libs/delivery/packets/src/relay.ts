// One packet session inside the relay thread: joins its source to its egress, and reports once a second.
import { setTimeout as sleep } from 'node:timers/promises';
import { type FlowHandlers, type Meter, monotonicMs, type Pacer } from '@bmsc/bearer';
import { impliedFlows, readTemplate } from '@bmsc/sdp';
import { Recorder } from '@bmsc/spool/time-shift';
import { Conversion } from './conversion';
import { Egress } from './egress';
import type { RelayCommand, RelayReport } from './messages';
import type { RelaySettings, Traffic } from './settings';
import type { Credentials, SourceContext } from './sources/source';
import { Supervisor } from './supervisor';

const REPORT_MS = 1000;
const DESCRIBED_POLL_MS = 20;
/** A source that can wait fills the queue only this far, which leaves room for what it has in hand. */
const HOLD_BACK_FULLNESS = 0.5;

export class Relay {
  private readonly supervisor = new Supervisor(
    (signal) => this.contextFor(signal),
    (reason) => this.report({ type: 'source-failed', reason }),
  );
  private readonly traffic: Omit<Traffic, 'kbps'> = { dropped: 0, heldBack: false };
  private readonly timer = setInterval(() => this.reportTraffic(), REPORT_MS);
  private egress: Egress;
  private recorder?: Recorder;
  private conversion?: Conversion;
  private closings: Promise<unknown> = Promise.resolve();
  private packets = 0;
  private bytes = 0;
  private reportedMs = performance.now();
  private refusal?: string;
  private networkDown = false;
  private untilMs = 0;
  private closed = false;

  constructor(
    private settings: RelaySettings,
    private readonly credentials: Credentials,
    private readonly pacer: Pacer,
    private readonly meter: Meter,
    private readonly report: (report: RelayReport) => void,
  ) {
    this.egress = this.openEgress();
    this.record(settings.timeShift);
    this.convert(settings.conversion);
    this.supervisor.run(settings.source);
  }

  handleCommand(command: RelayCommand): void {
    if (this.closed) return;
    if (command.type === 'configure') return this.configure(command.settings);
    if (command.type === 'lease') return this.egress.sendUntil((this.untilMs = command.untilMs));
    this.closed = true;
    clearInterval(this.timer);
    this.record(undefined);
    this.convert(undefined);
    const parts = [this.supervisor.close(), this.egress.close(command.mode), this.closings];
    void Promise.all(parts).then(() => this.report({ type: 'closed' }));
  }

  private configure(settings: RelaySettings): void {
    this.settings = settings;
    this.record(settings.timeShift);
    if (!this.egress.adjust(settings.egress)) {
      this.closings = Promise.all([this.closings, this.egress.close(settings.paused ? 'silent' : 'end')]).then(
        () => undefined,
      );
      this.egress = this.openEgress();
    }
    this.convert(settings.conversion);
    this.supervisor.run(settings.source);
  }

  private record(window: RelaySettings['timeShift']): void {
    if (window && this.recorder?.window.folder === window.folder) return void (this.recorder.window = window);
    if (this.recorder) this.closings = Promise.all([this.closings, this.recorder.close()]).then(() => undefined);
    this.recorder =
      window && new Recorder(window, ({ message }) => this.report({ type: 'recording-failed', reason: message }));
  }

  private convert(settings: RelaySettings['conversion']): void {
    if (settings && this.conversion?.settings.job === settings.job) return void (this.conversion.settings = settings);
    this.conversion?.close();
    this.conversion =
      settings &&
      new Conversion(settings, {
        send: (payload) => this.send(0, payload),
        hasRoom: () => this.hasRoom(),
        maxPayloadBytes: () => this.egress.maxPayloadBytes,
        failed: (reason) => this.report({ type: 'conversion-failed', reason }),
      });
  }

  private send(flow: number, payload: Buffer): void {
    this.egress.send(flow, payload);
    this.recorder?.add(flow, payload, Date.now());
  }

  private hasRoom(): boolean {
    const hasRoom = this.egress.fullness < HOLD_BACK_FULLNESS;
    this.traffic.heldBack ||= !hasRoom;
    return hasRoom;
  }

  private openEgress(): Egress {
    const handlers: FlowHandlers = {
      onRoom: () => undefined,
      onUp: () => (this.networkDown = false),
      onDown: (reason) => {
        if (!this.networkDown) this.report({ type: 'network-down', reason });
        this.networkDown = true;
      },
    };
    this.networkDown = false;
    const egress = new Egress(
      this.settings.egress,
      this.pacer.network.mtu,
      (flow) => this.pacer.open({ ...flow, meter: this.meter.memory }, handlers),
      this.traffic,
      this.meter,
    );
    egress.sendUntil(this.untilMs);
    return egress;
  }

  private contextFor(signal: AbortSignal): SourceContext {
    return {
      signal,
      credentials: this.credentials,
      access: () => this.settings.access,
      maxPayloadBytes: () => this.egress.maxPayloadBytes,
      interface: this.pacer.network.interface,
      listening: () => this.report({ type: 'listening' }),
      refusedPeer: (reason) => (this.refusal = reason),
      deliver: (flow, payload) => {
        if (signal.aborted) return;
        this.packets++;
        this.bytes += payload.length;
        if (!this.conversion) this.send(flow, payload);
        else if (this.egress.flowCount > 0 && !this.conversion.take(flow, payload)) this.traffic.dropped++;
      },
      hasRoom: () => this.conversion?.hasRoom() ?? this.hasRoom(),
      describe: async (sdp) => {
        const flows = impliedFlows(readTemplate(sdp)).length;
        this.report({ type: 'described', sdp });
        const open = (): number =>
          (this.egress.flowCount && this.conversion?.settings.flowCount) || this.egress.flowCount;
        while (open() !== flows) await sleep(DESCRIBED_POLL_MS, undefined, { signal });
      },
    };
  }

  private reportTraffic(): void {
    const nowMs = performance.now();
    this.recorder?.advance(Date.now());
    const kbps = (this.bytes * 8) / (nowMs - this.reportedMs);
    // An outage fills the queue too, and that is not the provider's doing.
    const excused = this.networkDown || monotonicMs() > this.untilMs ? { dropped: 0, heldBack: false } : {};
    if (this.packets > 0) this.report({ type: 'traffic', kbps, ...this.traffic, ...excused });
    if (this.refusal) this.report({ type: 'peer-refused', reason: this.refusal });
    Object.assign(this.traffic, { dropped: 0, heldBack: false, fault: undefined });
    this.packets = this.bytes = 0;
    this.refusal = undefined;
    this.reportedMs = nowMs;
  }
}
