// The transcoding nodes, and what becomes of a file that one converts.
import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Transcoding1797878100000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE transcoding_nodes (
        id uuid PRIMARY KEY, role text NOT NULL, host text NOT NULL, port int, token text NOT NULL, version text,
        capabilities text[], load jsonb NOT NULL, seen_at timestamptz NOT NULL);
      ALTER TABLE files ADD needs text[], ADD transcoded jsonb, ADD parent_id bigint REFERENCES files ON DELETE CASCADE;
      CREATE INDEX ON files (parent_id) WHERE parent_id IS NOT NULL;
      CREATE INDEX ON files ((transcoded -> 'content' ->> 'hash'));
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE transcoding_nodes; ALTER TABLE files DROP needs, DROP transcoded, DROP parent_id');
  }
}
