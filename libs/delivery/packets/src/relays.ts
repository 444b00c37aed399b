// Runs relays off the main event loop. This is their owner's end. Their thread starts with the first of them.
import { type MessagePort, Worker } from 'node:worker_threads';
import { checkFlow, type Meter, type NetworkSettings } from '@bmsc/bearer';
import type { FromThread, ThreadData, ToThread } from './messages';
import type { RelayEvent, RelayHandle, RelaySettings } from './settings';
import type { Credentials } from './sources/source';

export class Relays {
  private worker?: Worker;
  private readonly relays = new Map<number, { onEvent: (event: RelayEvent) => void; onClosed: () => void }>();
  private nextRelay = 0;
  private stopped = false;

  /** After `onCrash` nothing is sent and every relay counts as closed: make a new one. */
  constructor(
    private readonly transmitter: { network: NetworkSettings; pacerPort(): MessagePort },
    private readonly credentials: Credentials,
    private readonly onCrash: (error: Error) => void,
  ) {}

  /** Throws if the settings are out of range, which in the thread would end every relay. */
  open(settings: RelaySettings, onEvent: (event: RelayEvent) => void, meter?: Meter): RelayHandle {
    if (this.stopped) throw new Error('The relays have stopped.');
    checkFlow(settings.egress.flow);
    const worker = (this.worker ??= this.startThread());
    const relay = this.nextRelay++;
    const closed = new Promise<void>((onClosed) => this.relays.set(relay, { onEvent, onClosed }));
    const post = (command: ToThread['command']): void => worker.postMessage({ relay, command } satisfies ToThread);
    post({ type: 'open', settings, meter: meter?.memory });
    return {
      configure: (changed) => {
        checkFlow(changed.egress.flow);
        post({ type: 'configure', settings: changed });
      },
      sendUntil: (untilMs) => post({ type: 'lease', untilMs }),
      close: (mode) => {
        post({ type: 'close', mode });
        return closed;
      },
    };
  }

  /** Stops at once. Call it before the transmitter's. */
  async stop(): Promise<void> {
    this.stopped = true;
    await this.worker?.terminate();
  }

  private startThread(): Worker {
    const { transmitter, credentials, relays } = this;
    const workerData: ThreadData = { network: transmitter.network, credentials, pacerPort: transmitter.pacerPort() };
    return new Worker(require.resolve('#relay-thread'), {
      workerData,
      transferList: [workerData.pacerPort],
      name: 'relays',
    })
      .on('message', ({ relay, report }: FromThread) => {
        if (report.type !== 'closed') return relays.get(relay)?.onEvent(report);
        relays.get(relay)?.onClosed();
        relays.delete(relay);
      })
      .on('error', (error) => {
        this.stopped = true;
        this.onCrash(error);
      })
      .on('exit', () => {
        for (const { onClosed } of relays.values()) onClosed();
        relays.clear();
      });
  }
}
