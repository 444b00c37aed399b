// The senders that are running, and how far each has come with its transmissions.
import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Senders1798141500000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE senders (
        id uuid PRIMARY KEY, seen_at timestamptz NOT NULL, running boolean NOT NULL, checkpoints jsonb NOT NULL)
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE senders');
  }
}
