// One member of an audience: its own losses, its own random choices, and its reports.
import { type Receiver, ServiceReports, type Settings, type Unicast } from '@bmsc/client';
import { LossModel, Random } from '@bmsc/loss-model';

/** Apart from the streams of the channel model. */
const FIRST_STREAM = 1000;

export class SimulatedReceiver implements Receiver {
  readonly settings: Receiver['settings'];
  readonly random: Random;
  readonly loss: LossModel;
  readonly reports: ServiceReports;
  hasLeft = false;

  /** Its losses depend on the seed and on `serial` alone, and so not on the size of the audience. */
  constructor(
    serial: number,
    readonly serviceId: string,
    { channel, clientId, repairSymbols, silenceSeconds }: Settings,
    readonly unicast: Unicast,
  ) {
    this.settings = { clientId: `${clientId}-${serial}`, repairSymbols, silenceSeconds, serviceAreas: [] };
    this.random = new Random(channel.seed ?? 1, FIRST_STREAM + serial);
    this.loss = new LossModel({ ...channel, seed: Math.floor(this.random.next() * 2 ** 32) });
    this.reports = new ServiceReports(this);
  }

  leave(nowMs: number): void {
    this.hasLeft = true;
    this.reports.leave(nowMs);
  }
}
