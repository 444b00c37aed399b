// From data format 1, which stored xMB's JSON, to format 2, which stores the model. It is one transaction.
import type { MigrationInterface, QueryRunner } from 'typeorm';
import { LEFTOVERS, TABLES } from './tables';

export class FormatTwo1798880000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const statement of TABLES) await runner.query(statement);
    for (const statement of LEFTOVERS) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Data format 2 cannot be turned back into format 1. Restore a backup instead.'));
  }
}
