// A DTLS server for the peers of one UDP port. It keeps nothing of a peer that has not returned a cookie.
import { LRUCache } from 'lru-cache';
import { Association } from './association';
import type { DtlsContext } from './context';
import { helloRandom, isApplicationData, isDtls } from './records';

export interface Peer {
  address: string;
  port: number;
}

export interface ServerHandlers {
  send(datagram: Buffer, peer: Peer): void;
  onOpen?(association: Association, peer: Peer): void;
  /** One record. The bytes are valid during the call only. */
  onData?(payload: Buffer, peer: Peer): void;
  onFailure?(reason: string, peer: Peer): void;
}

/** Beyond these the oldest handshake, or the peer that has been silent longest, gives way. */
export const MAX_HANDSHAKES = 64;
export const MAX_PEERS = 16;

interface Entry {
  association: Association;
  random: string;
}

/** An entry that is pushed out, or replaced, is closed. */
const entriesOf = (max: number): LRUCache<string, Entry> =>
  new LRUCache({ max, disposeAfter: ({ association }, _key, reason) => reason !== 'delete' && association.close() });

export class DtlsServer {
  private readonly handshakes = entriesOf(MAX_HANDSHAKES);
  private readonly peers = entriesOf(MAX_PEERS);
  private closed = false;

  constructor(
    private readonly context: DtlsContext,
    private readonly handlers: ServerHandlers,
  ) {}

  get counts(): { handshakes: number; peers: number } {
    return { handshakes: this.handshakes.size, peers: this.peers.size };
  }

  /** A peer that starts anew from the same port keeps its association until the new one is open (RFC 6347 4.2.8). */
  receive(datagram: Buffer, peer: Peer): void {
    if (this.closed || !isDtls(datagram)) return;
    const key = `${peer.address} ${peer.port}`;
    const [open, shaking] = [this.peers.peek(key), this.handshakes.peek(key)];
    const random = helloRandom(datagram);
    if (random !== undefined && random !== shaking?.random) {
      if (random !== open?.random) this.greet(datagram, random, key, peer);
      return;
    }
    (isApplicationData(datagram) ? (open ?? shaking) : (shaking ?? open))?.association.receive(datagram);
  }

  /** Call it a few times a second. */
  tick(): void {
    for (const { association } of [...this.handshakes.values(), ...this.peers.values()]) association.tick();
  }

  close(): void {
    this.closed = true;
    for (const entries of [this.handshakes, this.peers]) {
      for (const { association } of [...entries.values()]) association.close();
      entries.clear();
    }
  }

  private greet(hello: Buffer, random: string, key: string, peer: Peer): void {
    const { handlers, handshakes, peers } = this;
    const association: Association = new Association(
      this.context,
      {
        send: (datagram) => handlers.send(datagram, peer),
        onOpen: () => {
          handshakes.delete(key);
          peers.set(key, entry);
          handlers.onOpen?.(association, peer);
        },
        onData: (payload) => {
          // Makes it the last to give way.
          peers.get(key);
          handlers.onData?.(payload, peer);
        },
        onEnd: (failure) => {
          for (const entries of [handshakes, peers]) if (entries.peek(key) === entry) entries.delete(key);
          if (failure) handlers.onFailure?.(failure, peer);
        },
      },
      key,
    );
    const entry: Entry = { association, random };
    if (association.accept(hello) && association.state === 'handshake') handshakes.set(key, entry);
    else association.close();
  }
}
