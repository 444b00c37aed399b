// What belongs to the installation as a whole, whichever processes run it.
import type { EntityManager } from 'typeorm';

export interface Installation {
  id: string;
  /** Signs the nonces of Digest. */
  digestKey: string;
  /** The setting lab-hosts, as it was last applied. */
  labHosts: string[] | null;
}

export class InstallationRepository {
  constructor(private readonly db: EntityManager) {}

  async get(): Promise<Installation> {
    const [installation] = await this.db.query<Installation[]>(
      'SELECT id, digest_key AS "digestKey", lab_hosts AS "labHosts" FROM installation',
    );
    return installation;
  }

  async setLabHosts(hosts: string[]): Promise<void> {
    await this.db.query('UPDATE installation SET lab_hosts = $1', [hosts]);
  }

  /** For a process that has the database to itself: whoever held a lease or a claim is gone. */
  async forgetClaims(): Promise<void> {
    await this.db.query(`
      UPDATE bearers SET lease_owner = NULL, lease_until = NULL WHERE lease_owner IS NOT NULL;
      UPDATE sach SET lease_owner = NULL, lease_until = NULL;
      DELETE FROM claims;
      UPDATE senders SET running = false;
      DELETE FROM transcoding_nodes;
      UPDATE notifications SET push_due_ms = 0 WHERE push_url IS NOT NULL`);
  }
}
