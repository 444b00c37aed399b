// Sends a changed procedure description inside its session, for receivers that have left the SACH (TR 26.946 7.2.1.3).
import { Readable } from 'node:stream';
import {
  CONTENT_TYPES,
  MBS_CONTENT_TYPES,
  repairName,
  writeProcedures,
  writeRepairParameters,
} from '@bmsc/announcement';
import { sessionProcedures } from '@bmsc/descriptions';
import { announcerOf } from '@bmsc/model';
import { locationPrefixOf, type SessionRow } from '@bmsc/store';
import type { BroadcastContext } from '../leases/broadcast';
import type { FluteChannelFeeder } from './flute-channel-feeder';
import { spooled } from './spooled';

/** No row refers to the object, so the spool soon drops it. It passes a queue that is longer than this. */
const MAX_WAIT_MS = 5000;

export class InBandProcedures {
  /** What receivers have been told. The announcement has the first one. */
  private told?: string;

  constructor(private readonly context: BroadcastContext) {}

  /** `queuedMs` is the air time of what the channel has. */
  async sendIfChanged(session: SessionRow, { flow, reserve }: FluteChannelFeeder, queuedMs: number): Promise<void> {
    const { environment, spool, store } = this.context;
    const procedures = sessionProcedures(session, environment);
    const mbs = session.config.mbs !== undefined;
    const text = mbs ? writeRepairParameters(procedures.fileRepair) : writeProcedures(procedures);
    this.told ??= text;
    if (text === this.told) return;
    const service = await store.services.find(session.serviceId);
    if (!service) return;
    const saFileOf = announcerOf(service.config, session.config) === 'provider' ? session.id : undefined;
    const prefix = locationPrefixOf(service, saFileOf, environment.urls.unicast);
    await spool.receiveOwn(Readable.from([Buffer.from(text)]), async ({ hash, size, md5 }, keep) => {
      await store.change(keep);
      if (reserve.tois.length === 0) await reserve.refill();
      const toi = reserve.tois.shift();
      if (toi === undefined) throw new Error('There is no TOI for the changed procedure description.');
      const id = `procedures ${toi}`;
      const object = {
        toi,
        // That of the fragment in the announcement, which this one replaces.
        contentLocation: prefix + (mbs ? repairName(session.id) : `session-${session.id}-procedures.xml`),
        contentType: mbs ? MBS_CONTENT_TYPES.repair : CONTENT_TYPES.procedures,
        contentLength: size,
        transferLength: size,
        contentMd5: md5,
      };
      flow.channel.enqueue({
        id,
        object,
        fec: session.fec,
        round: 0,
        last: true,
        ...spooled(this.context, hash),
      });
      if (queuedMs > MAX_WAIT_MS) flow.channel.prioritize([id]);
    });
    this.told = text;
  }
}
