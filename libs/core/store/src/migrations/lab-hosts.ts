// Remembers the lab-hosts setting that was last applied, so that a start can tell whether it has changed.
import type { MigrationInterface, QueryRunner } from 'typeorm';

export class LabHosts1797866803631 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE installation ADD COLUMN lab_hosts text[]');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE installation DROP COLUMN lab_hosts');
  }
}
