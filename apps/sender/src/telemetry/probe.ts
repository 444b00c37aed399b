// What can be seen of one broadcast: its meter, its bearer, and for FLUTE its FDT and the file on air.
import { type FlowSettings, Meter } from '@bmsc/bearer';
import type { FluteChannel, FluteChannelEvent } from '@bmsc/download';
import type { BearerDocuments, BearerSample } from '@bmsc/model';

/** An FDT Instance ID has 20 bits (RFC 6726 3.4.1). */
const FDT_INSTANCE_IDS = 2 ** 20;

type FileOnAir = NonNullable<BearerSample['flows'][number]['file']>;

export class Probe {
  readonly meter = new Meter();
  /** Absent until the broadcast has opened a flow. */
  bearer?: { id: number; wireKbps: number };
  fdt?: BearerDocuments['fdts'][number];
  file?: FileOnAir;
  private readonly transmissions = new Map<string, FileOnAir>();

  constructor(readonly sessionId: number) {}

  placeOn({ bearer, wireRateKbps }: FlowSettings): void {
    this.bearer = { id: Number(bearer), wireKbps: Number(wireRateKbps) };
  }

  /** The same channel, whose transmissions are now followed. Its events go to `onEvent`. */
  follow(channel: FluteChannel): FluteChannel {
    this.transmissions.clear();
    this.fdt = this.file = undefined;
    return {
      ...channel,
      enqueue: (transmission) => {
        if ('bytes' in transmission) return channel.enqueue(transmission);
        const { contentLocation: location, toi, transferLength } = transmission.object;
        this.transmissions.set(transmission.id, { location, toi, 'sent-bytes': 0, 'total-bytes': transferLength });
        channel.enqueue(transmission);
      },
      withdraw: (id) => {
        this.forget(id);
        channel.withdraw(id);
      },
    };
  }

  onEvent(event: FluteChannelEvent): void {
    if (event.type === 'fdt')
      this.fdt = { session: this.sessionId, instance: event.instance % FDT_INSTANCE_IDS, text: event.xml };
    const file = 'id' in event && this.transmissions.get(event.id);
    if (!file) return;
    if (event.type === 'failed') return this.forget(event.id);
    this.file = file;
    if (event.type === 'progress') file['sent-bytes'] = event.sentBytes;
    if (event.type !== 'sent') return;
    file['sent-bytes'] = file['total-bytes'];
    this.transmissions.delete(event.id);
  }

  private forget(id: string): void {
    if (this.file === this.transmissions.get(id)) this.file = undefined;
    this.transmissions.delete(id);
  }
}
