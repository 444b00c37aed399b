// The table of what providers have asked to be authorized for, and were granted.
import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Authorizations1797878236601 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(
      'CREATE TABLE authorizations (provider_id int PRIMARY KEY REFERENCES providers ON DELETE CASCADE, properties jsonb NOT NULL)',
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE authorizations');
  }
}
