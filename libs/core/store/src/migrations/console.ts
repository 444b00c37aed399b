// The console's sign-in links and signed-in browsers. Both end with the operator token under which they were made.
import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Console1797877880177 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE console_links (
        hash text PRIMARY KEY,
        token_hash text NOT NULL REFERENCES tokens ON DELETE CASCADE,
        expires_ms bigint NOT NULL
      );
      CREATE TABLE console_sign_ins (
        hash text PRIMARY KEY,
        csrf_hash text NOT NULL,
        token_hash text NOT NULL REFERENCES tokens ON DELETE CASCADE,
        expires_ms bigint NOT NULL
      )`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE console_links, console_sign_ins');
  }
}
