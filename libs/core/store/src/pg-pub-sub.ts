// Passing messages between processes, by PostgreSQL's NOTIFY. Nothing is stored: only those who listen now hear them.
import { deflateSync, inflateSync } from 'node:zlib';
import { describeError, type Log } from '@bmsc/runtime';
import { Client } from 'pg';
import type { EntityManager } from 'typeorm';
import { WATCHFUL } from './outage';
import type { PubSubMessages } from './pub-sub-messages';

/** A payload must be shorter than 8000 bytes. */
const PIECE = /.{1,7900}/g;
const RECONNECT_MS = 1000;

type Recipient = keyof PubSubMessages;

export class PgPubSub {
  private readonly clients = new Set<Client>();
  private closed = false;

  constructor(
    private readonly databaseUrl: string,
    private readonly db: EntityManager,
    private readonly log: Log,
  ) {}

  /** The pieces of one transaction arrive together and in order. Their numbers keep equal ones from being merged. */
  async publish<To extends Recipient>(recipient: To, message: PubSubMessages[To]): Promise<void> {
    const pieces = deflateSync(JSON.stringify(message), { level: 1 }).toString('base64').match(PIECE) ?? [];
    const numbered = pieces.map((piece, index) => `${pieces.length - 1 - index} ${piece}`);
    await this.db.query('SELECT pg_notify($1, piece) FROM unnest($2::text[]) AS piece', [
      `bmsc_${recipient}`,
      numbered,
    ]);
  }

  /** For a message that may be lost. */
  tryPublish<To extends Recipient>(recipient: To, message: PubSubMessages[To]): Promise<void> {
    return this.publish(recipient, message).catch(this.note);
  }

  /** Takes a connection of its own, and a new one whenever that is lost. Resolves after the first attempt. */
  async subscribe<To extends Recipient>(recipient: To, listener: (message: PubSubMessages[To]) => void): Promise<void> {
    if (this.closed) return;
    const client = new Client({ connectionString: this.databaseUrl, application_name: 'bmsc', ...WATCHFUL });
    const retry = (error?: unknown): void => {
      if (!this.clients.delete(client)) return;
      this.note(error ?? 'the connection ended');
      client.end().catch(this.note);
      setTimeout(() => void this.subscribe(recipient, listener), RECONNECT_MS).unref();
    };
    const pieces: string[] = [];
    client.on('error', retry).on('end', retry);
    client.on('notification', ({ payload = '' }) => {
      const [following, piece] = payload.split(' ');
      pieces.push(piece);
      if (Number(following) > 0) return;
      try {
        listener(
          JSON.parse(inflateSync(Buffer.from(pieces.splice(0).join(''), 'base64')).toString()) as PubSubMessages[To],
        );
      } catch (error) {
        this.note(error);
      }
    });
    this.clients.add(client);
    await client
      .connect()
      .then(() => client.query(`LISTEN bmsc_${recipient}`))
      .catch(retry);
  }

  async close(): Promise<void> {
    this.closed = true;
    const clients = [...this.clients];
    this.clients.clear();
    await Promise.allSettled(clients.map((client) => client.end()));
  }

  private readonly note = (error: unknown): void => this.log.debug(`Telemetry was lost: ${describeError(error)}`);
}
