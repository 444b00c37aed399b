// The receiving end of any number of FLUTE sessions: datagrams and the time go in, and events come out.
import { reusedMemory } from '@bmsc/fec';
import { LRUCache } from 'lru-cache';
import { type AlcPacket, parsePacket } from '../wire/parse-packet';
import { Budget } from './budget';
import type { ReceiverContext } from './context';
import type { FluteReceiverEvent, ReceivedObject } from './events';
import { Session } from './session';

export interface FluteReceiverOptions {
  /** Takes this session only. By default all are taken. */
  tsi?: number;
  /** Memory for the symbols of blocks that are not decoded yet; 256 MiB by default. */
  maxSymbolBytes?: number;
  /** Faster, but the bytes of a `block` event are then valid during the event only. */
  lendBlocks?: boolean;
}

const MIB = 2 ** 20;
const MAX_SESSIONS = 1024;

/** The event handler is called synchronously, and must not throw. */
export class FluteReceiver {
  private readonly sessions = new LRUCache<string, Session>({
    max: MAX_SESSIONS,
    disposeAfter: (session, _, why) => {
      if (why === 'evict')
        session.clear(`its session had to make room, as only ${MAX_SESSIONS} are followed at a time`);
    },
  });
  /** That of the last packet, which most packets share. */
  private newest: Session | undefined;
  private readonly context: ReceiverContext;

  constructor(
    private readonly options: FluteReceiverOptions,
    onEvent: (event: FluteReceiverEvent) => void,
  ) {
    this.context = {
      emit: onEvent,
      blockMemory: options.lendBlocks ? reusedMemory() : undefined,
      symbols: new Budget(options.maxSymbolBytes ?? 256 * MIB),
      fdtSymbols: new Budget(32 * MIB),
      earlyPackets: new Budget(32 * MIB),
      descriptions: new Budget(80 * MIB),
    };
  }

  /** The objects that are described and not complete. */
  get unfinished(): ReceivedObject[] {
    return this.oldestFirst().flatMap((session) => session.unfinished);
  }

  /** An estimate of the memory in use for symbols and descriptions. */
  get heldBytes(): number {
    const { symbols, fdtSymbols, earlyPackets, descriptions } = this.context;
    return symbols.usedBytes + fdtSymbols.usedBytes + earlyPackets.usedBytes + descriptions.usedBytes;
  }

  /**
   * Takes a UDP payload, and keeps no reference to it. `flow` names the sender and the destination, and `nowMs` is
   * Unix time. Returns the packet's header, or undefined when it is not ALC or belongs to another TSI.
   */
  push(datagram: Uint8Array, flow: string, nowMs: number): AlcPacket | undefined {
    const packet = parsePacket(datagram);
    if (!packet || packet.tsi !== (this.options.tsi ?? packet.tsi)) return undefined;
    this.session(flow, packet.tsi).add(packet, nowMs);
    return packet;
  }

  /** Call it a few times a second: it reports the objects that their sender has left incomplete. */
  advance(nowMs: number): void {
    for (const session of this.oldestFirst()) session.advance(nowMs);
  }

  /** Each object that is complete or refused will be `described` anew, and collected, if a packet of it comes again. */
  offerAgain(): void {
    for (const session of this.oldestFirst()) session.offerAgain();
  }

  /** Forgets every session. Each unfinished object fails for the given reason. */
  clear(reason: string): void {
    for (const session of this.oldestFirst()) session.clear(reason);
    this.sessions.clear();
    this.newest = undefined;
  }

  private oldestFirst(): Session[] {
    return [...this.sessions.values()].reverse();
  }

  private session(flow: string, tsi: number): Session {
    if (this.newest?.id.tsi === tsi && this.newest.id.flow === flow) return this.newest;
    const key = `${tsi} ${flow}`;
    const known = this.sessions.get(key);
    const session = known ?? new Session({ flow, tsi }, this.context);
    this.newest = session;
    if (!known) this.sessions.set(key, session);
    return session;
  }
}
