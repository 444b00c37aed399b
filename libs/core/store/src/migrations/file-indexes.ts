// Indexes with which a full push folder is not read whole for each file, even before the planner has statistics.
import type { MigrationInterface, QueryRunner } from 'typeorm';

export class FileIndexes1798143300000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP INDEX files_session_id_kind_md5_idx, files_expr_idx1, files_expr_idx2;
      CREATE UNIQUE INDEX files_by_name ON files (md5(name), session_id, kind);
      CREATE INDEX files_by_encoded ON files ((encoded ->> 'hash')) WHERE encoded ->> 'hash' IS NOT NULL;
      CREATE INDEX files_by_transcoded ON files ((transcoded -> 'content' ->> 'hash'))
        WHERE transcoded -> 'content' ->> 'hash' IS NOT NULL;
      CREATE INDEX files_with_toi ON files (session_id, toi) WHERE air_key IS NOT NULL;
      CREATE INDEX files_to_evict ON files (session_id, position) WHERE kind = 'pushed' AND status = 'sent';
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP INDEX files_by_name, files_by_encoded, files_by_transcoded, files_with_toi, files_to_evict;
      CREATE UNIQUE INDEX ON files (session_id, kind, md5(name));
      CREATE INDEX ON files ((encoded ->> 'hash'));
      CREATE INDEX ON files ((transcoded -> 'content' ->> 'hash'));
    `);
  }
}
