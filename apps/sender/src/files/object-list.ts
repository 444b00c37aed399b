// Chooses what a 5G session's FDT instances describe, by its operating mode (TS 26.517 6.2.3).
import type { ListedObject } from '@bmsc/flute';
import type { ObjectRow, SessionRow } from '@bmsc/platform';
import { mbsOf } from '@bmsc/provisioning';
import type { FlowAddress } from '../on-air/flute-flow';
import type { Describer } from './describer';
import type { Ledger } from './ledger';

/** Objects beyond these are described one by one, in their turn. */
const MAX_LISTED = 1000;
export const MAX_LISTED_SEGMENTS = 16;

const WAITING = "status IN ('prepared', 'transmitting')";
const AVAILABLE = "status IN ('prepared', 'transmitting', 'sent')";
/** A pushed file belongs to the collection until it has been sent, since pushes go on without end. */
const MEMBERS = {
  collection: {
    where: `kind = 'listed' AND ${AVAILABLE} OR kind IN ('pushed', 'derived') AND ${WAITING}`,
    order: 'position, id',
    limit: MAX_LISTED,
  },
  carousel: {
    where: `kind IN ('listed', 'pushed', 'derived') AND ${AVAILABLE}`,
    order: 'position, id',
    limit: MAX_LISTED,
  },
  streaming: { where: `target_ms IS NOT NULL AND ${WAITING}`, order: 'target_ms', limit: MAX_LISTED_SEGMENTS },
};

export class ObjectLister {
  private state = '';
  /** By file id. A file that has had its last round keeps the description under which it was sent. */
  private described = new Map<number, ListedObject>();

  /** For a new channel, or after a pass that failed. */
  reset(): void {
    this.state = '';
  }

  /** Gives the members their TOIs ahead of their turn. Undefined when the channel's list still holds. */
  async list(
    session: SessionRow,
    ledger: Ledger,
    flow: FlowAddress,
    { toiFingerprintOf, objectOf }: Describer,
  ): Promise<ListedObject[] | undefined> {
    const mode = mbsOf(session.config)?.operatingMode;
    if (!mode) return undefined;
    const members = mode === 'single' ? [] : await ledger.members(MEMBERS[mode]);
    const state = JSON.stringify([session.version, members]);
    if (state === this.state) return undefined;
    const files = await ledger.files(members.map(({ id }) => id));
    const isClosed = ({ status, toiFingerprint }: ObjectRow): boolean =>
      mode === 'collection' && status === 'sent' && !toiFingerprint;
    await ledger.number(
      flow,
      files.filter((file) => !isClosed(file)).map((file) => ({ file, toiFingerprint: toiFingerprintOf(file) })),
    );
    const entries = files.flatMap((file): [number, ListedObject][] => {
      const untilSent = mode === 'streaming';
      const listed = isClosed(file)
        ? this.described.get(file.id)
        : { object: objectOf(file), fec: session.fec, untilSent };
      return listed ? [[file.id, listed]] : [];
    });
    this.described = new Map(entries);
    this.state = state;
    return [...this.described.values()];
  }
}
