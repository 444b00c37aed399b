// The table of objects that can be repaired. The schedule now also shows where a listed file is to be had by unicast.
import type { MigrationInterface, QueryRunner } from 'typeorm';

const shown = (row: string): string =>
  `(${['byte-range', 'etag', 'unicast-availability'].map((key) => `${row}.entry -> '${key}'`).join(', ')})`;

export class Repair1797867900000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE aired_objects (
        session_id int NOT NULL REFERENCES sessions ON DELETE CASCADE, toi int NOT NULL, location text NOT NULL,
        content_type text NOT NULL, content_encoding text, hash text NOT NULL, md5 text NOT NULL, etag text,
        oti jsonb NOT NULL, turn bigint GENERATED ALWAYS AS IDENTITY, until_ms bigint NOT NULL,
        PRIMARY KEY (session_id, toi));
      -- A location may be too long for a B-tree.
      CREATE INDEX ON aired_objects (md5(location));
      CREATE INDEX ON aired_objects (hash);

      CREATE TRIGGER announce_unicast AFTER UPDATE OF entry ON files FOR EACH ROW
        WHEN (${shown('OLD')} IS DISTINCT FROM ${shown('NEW')}) EXECUTE FUNCTION announce_file();
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TRIGGER announce_unicast ON files; DROP TABLE aired_objects');
  }
}
