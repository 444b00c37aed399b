// The presentations of Application sessions, and what each file is to one.
import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Presentations1797868479985 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE files ADD media jsonb;
      CREATE TABLE presentations (
        session_id int PRIMARY KEY REFERENCES sessions ON DELETE CASCADE, outline jsonb,
        progress jsonb NOT NULL DEFAULT '{}', problems text[] NOT NULL DEFAULT '{}',
        dropped_segments bigint NOT NULL DEFAULT 0);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE presentations; ALTER TABLE files DROP media');
  }
}
