// Has a file that many receivers ask for sent again in its session (TS 26.346 9.3.7.3).
import { airTime, awaitsRepairRound } from '@bmsc/model';
import { isHeld, Store, type RepairableObject, type SessionRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Lookups } from '../limits/lookups';

/** Beyond this, the count of the transmission that was asked for longest ago starts again. */
const MAX_COUNTED = 10_000;

function isOnAir(session: SessionRow, nowMs: number): boolean {
  return session.state === 'Session Active' && !isHeld(session) && airTime(session.config, nowMs).startMs <= nowMs;
}

@Injectable()
export class BroadcastRepair {
  /** The requests that this process has had for each object since its last repair round. */
  private readonly requests = new LRUCache<string, number>({ max: MAX_COUNTED });

  constructor(
    private readonly store: Store,
    private readonly lookups: Lookups,
  ) {}

  /** Counts a request. Gives the SDP of the session that will bring the object, or undefined if HTTP has to. */
  async sessionFor(aired: RepairableObject): Promise<string | undefined> {
    const { sessionId, toi, hash, broadcastAfter } = aired;
    if (broadcastAfter === null) return undefined;
    const key = `${sessionId} ${toi} ${hash}`;
    const count = (this.requests.get(key) ?? 0) + 1;
    this.requests.set(key, count);
    const isWanted = count >= broadcastAfter;
    const isComing = await this.lookups.read(['round', key, isWanted], () => this.hasRound(aired, isWanted));
    if (!isComing) return undefined;
    this.requests.delete(key);
    return this.sdpOf(sessionId);
  }

  /** Undefined for a session that does not announce repair by broadcast. */
  sdpOf(sessionId: number): Promise<string | undefined> {
    return this.lookups.read(['sdp', sessionId], (db) => db.repairs.sdpOf(sessionId));
  }

  private async hasRound(aired: RepairableObject, addsOne: boolean): Promise<boolean> {
    const [session, object] = [
      await this.store.sessions.find(aired.sessionId),
      await this.store.repairs.deliveryOf(aired),
    ];
    if (!session || !object || !isOnAir(session, Date.now())) return false;
    if (awaitsRepairRound(object)) return true;
    return addsOne && object.status === 'sent' && this.addRound(aired);
  }

  /** No receiver waits for a session's lock: it is answered by HTTP, and the next request tries again. */
  private addRound(aired: RepairableObject): Promise<boolean> {
    return this.store.change(async (change) => {
      const session = (await change.sessions.lockFree([aired.sessionId])).at(0);
      const object = session && (await change.repairs.deliveryOf(aired));
      if (!session || !object) return false;
      const event = { type: 'repair-wanted', toi: aired.toi, toiFingerprint: aired.toiFingerprint } as const;
      await change.objects.apply(session, [{ object, event }]);
      return awaitsRepairRound(object);
    });
  }
}
