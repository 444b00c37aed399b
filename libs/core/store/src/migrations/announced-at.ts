// Remembers when a session was announced, so that its first file can wait for receivers to tune in.
import type { MigrationInterface, QueryRunner } from 'typeorm';

export class AnnouncedAt1797869034791 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE sessions ADD COLUMN announced_ms bigint');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE sessions DROP COLUMN announced_ms');
  }
}
