// Remembers whether a session on demand is on air, and when that last changed.
import type { MigrationInterface, QueryRunner } from 'typeorm';

export class OnDemand1797877916527 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE sessions ADD COLUMN off_air_ms bigint, ADD COLUMN switched_ms bigint;
      CREATE INDEX ON sessions (id) WHERE switched_ms IS NOT NULL AND state = 'Session Active'`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE sessions DROP COLUMN off_air_ms, DROP COLUMN switched_ms');
  }
}
