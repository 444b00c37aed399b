// The tables of the service announcement, and the triggers that note which services it has to look at again.
import type { MigrationInterface, QueryRunner } from 'typeorm';

/** For each table, the services that a statement's changed rows belong to. */
const SERVICES_OF = {
  services: 'SELECT id FROM changed',
  sessions: 'SELECT DISTINCT service_id FROM changed',
  bearers: 'SELECT DISTINCT service_id FROM sessions WHERE bearer_id = NEW.id',
  files: "SELECT service_id FROM sessions WHERE id IN (SELECT session_id FROM changed WHERE kind = 'listed')",
  file: 'SELECT service_id FROM sessions WHERE id = NEW.session_id',
};
const STATEMENTS = [
  ['services', 'UPDATE'],
  ['services', 'DELETE'],
  ['sessions', 'INSERT'],
  ['sessions', 'UPDATE'],
  ['sessions', 'DELETE'],
  ['files', 'INSERT'],
  ['files', 'DELETE'],
];

export class Announcement1797866864239 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE SEQUENCE announcement_revisions;
      CREATE TABLE announcements (
        service_id int PRIMARY KEY, revision bigint NOT NULL, due_ms bigint, on_sach boolean NOT NULL,
        plain_only boolean NOT NULL, retired_version int NOT NULL, valid_until_seconds bigint NOT NULL,
        fragments jsonb NOT NULL, sessions jsonb NOT NULL);
      CREATE INDEX ON announcements (due_ms) WHERE due_ms IS NOT NULL;

      -- Without a unique key, so that no writer ever waits for the announcer.
      CREATE TABLE announcement_changes (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, service_id int NOT NULL);
      CREATE INDEX ON announcement_changes (service_id);
      INSERT INTO announcement_changes (service_id) SELECT id FROM services;

      CREATE TABLE sach (
        id int PRIMARY KEY CHECK (id = 0), content_type text NOT NULL, content jsonb NOT NULL, encoded jsonb NOT NULL,
        gzip boolean NOT NULL, toi int, air_key text, lease_owner uuid, lease_until timestamptz);
    `);
    for (const [name, services] of Object.entries(SERVICES_OF)) {
      await runner.query(`
        CREATE FUNCTION announce_${name}() RETURNS trigger LANGUAGE plpgsql
        AS $$ BEGIN INSERT INTO announcement_changes (service_id) ${services}; RETURN NULL; END $$`);
    }
    for (const [table, event] of STATEMENTS) {
      await runner.query(`
        CREATE TRIGGER announce_${event} AFTER ${event} ON ${table}
        REFERENCING ${event === 'DELETE' ? 'OLD' : 'NEW'} TABLE AS changed EXECUTE FUNCTION announce_${table}()`);
    }
    // Senders write these two tables all the time, in other columns.
    await runner.query(`
      CREATE TRIGGER announce_update AFTER UPDATE OF address, port, tmgi, sais, wire_kbps ON bearers
        FOR EACH ROW EXECUTE FUNCTION announce_bearers();
      CREATE TRIGGER announce_update AFTER UPDATE OF entry ON files FOR EACH ROW
        WHEN (OLD.entry -> 'file-earliest-fetch-time' IS DISTINCT FROM NEW.entry -> 'file-earliest-fetch-time')
        EXECUTE FUNCTION announce_file();
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const name of Object.keys(SERVICES_OF)) await runner.query(`DROP FUNCTION announce_${name} CASCADE`);
    await runner.query('DROP TABLE sach, announcement_changes, announcements; DROP SEQUENCE announcement_revisions');
  }
}
