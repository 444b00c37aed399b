// What a source of packets is, and what the relay offers it.
import type { HostPolicy } from '@bmsc/http-client';

/** What the provider may do. It can change while a source runs. */
export interface Access {
  policy: HostPolicy;
  /** SHA-256 in lower-case hex, of the certificates that may send. */
  fingerprints: string[];
}

/** PEM, as the platform's TLS material has it. */
export interface Credentials {
  server: { cert: string; key: string };
  client: { cert: string; key: string };
  trust: string[];
}

export interface SourceContext {
  /** Aborted when the source must end. */
  signal: AbortSignal;
  credentials: Credentials;
  /** The one on which groups are joined; loopback when absent. */
  interface?: string;
  access(): Access;
  /** Copies the packet or drops it. `flow` counts the session's flows from 0. */
  deliver(flow: number, payload: Buffer): void;
  /** For a source that can wait: false while packets should be held back. */
  hasRoom(): boolean;
  /** The largest payload that can be sent. */
  maxPayloadBytes(): number;
  /** Gives the source's own SDP, and resolves once its flows are open. Throws if that is no SDP. */
  describe(sdp: string): Promise<void>;
  /** Says that its ports are open. */
  listening(): void;
  refusedPeer(reason: string): void;
}

export type FetchContext = Pick<SourceContext, 'signal' | 'credentials' | 'access'>;

/** Runs until the signal is aborted. After it throws or returns sooner, it is run again with a growing pause. */
export type Source<Settings> = (settings: Settings, context: SourceContext) => Promise<void>;
