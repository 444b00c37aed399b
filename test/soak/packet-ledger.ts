// What became of the numbered packets of a session, which acknowledges none.
import { includes, type Period } from './schedule';

export interface PacketLedger {
  session: string;
  /** By packet number. */
  offeredMs: number[];
  received: Set<number>;
  /** Packets that arrived with other bytes than were offered. */
  damaged: number;
}

export interface PacketBalance {
  session: string;
  offered: number;
  received: number;
  lostInOutages: number;
  /** When each packet was offered that was lost outside the outages. */
  lostMs: number[];
  damaged: number;
}

export function balanceOfPackets(ledger: PacketLedger, outages: Period[]): PacketBalance {
  const { session, offeredMs, received, damaged } = ledger;
  const missingMs = offeredMs.filter((_, number) => !received.has(number));
  const lostMs = missingMs.filter((ms) => !outages.some((outage) => includes(outage, ms)));
  return {
    session,
    offered: offeredMs.length,
    received: offeredMs.length - missingMs.length,
    lostInOutages: missingMs.length - lostMs.length,
    lostMs,
    damaged,
  };
}
