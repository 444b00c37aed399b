// The tables of receivers' reports, of their sums, and of the audience.
import type { MigrationInterface, QueryRunner } from 'typeorm';

const SERVICE = 'service_id int NOT NULL REFERENCES services ON DELETE CASCADE';

export class Reports1797868400000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- Like notifications, they outlive their service.
      CREATE TABLE reports (
        id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        provider_id int NOT NULL REFERENCES providers ON DELETE CASCADE, service_id int NOT NULL, session_id int,
        kinds text[] NOT NULL, start_seconds bigint NOT NULL, end_seconds bigint NOT NULL, received_ms bigint NOT NULL,
        body text NOT NULL);
      CREATE INDEX ON reports (provider_id, id);
      CREATE INDEX ON reports (service_id, id);
      CREATE INDEX ON reports (received_ms);

      -- Here and in report_notices, session 0 is the service itself.
      CREATE TABLE report_sums (
        ${SERVICE}, session_id int NOT NULL, name text NOT NULL, count bigint NOT NULL, sum double precision NOT NULL,
        PRIMARY KEY (service_id, session_id, name));

      CREATE TABLE report_notices (
        ${SERVICE}, session_id int NOT NULL, kind text NOT NULL, pending boolean NOT NULL, told_ms bigint NOT NULL,
        PRIMARY KEY (service_id, session_id, kind));
      CREATE INDEX ON report_notices (told_ms) WHERE pending;

      -- The path is null for a receiver that has stopped, so that an earlier report that comes late is ignored.
      CREATE TABLE consumers (
        ${SERVICE}, client text NOT NULL, path text, time_seconds bigint NOT NULL, until_ms bigint NOT NULL,
        PRIMARY KEY (service_id, client));
      CREATE INDEX ON consumers (until_ms);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE consumers, report_notices, report_sums, reports');
  }
}
