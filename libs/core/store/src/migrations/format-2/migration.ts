// From data format 1, which stored xMB's JSON, to format 2, which stores the model. It is one transaction.
// This folder imports nothing of the model, so that later changes of the model cannot change what it does.
import type { MigrationInterface, QueryRunner } from 'typeorm';
import { DELIVERY_OBJECTS } from './delivery-objects';
import { convertFiles } from './files';
import { FORMER_OBJECTS } from './former-objects';
import { hideQueries } from './locations';
import { convertNotifications } from './notifications';
import { REPAIR } from './repair';
import { FOLD_REPORTS } from './reports';
import { convertServices } from './services';
import { convertSessions } from './sessions';
import { LEFTOVERS, TABLES } from './tables';

export class FormatTwo1798880000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const statement of TABLES) await runner.query(statement);
    await convertServices(runner);
    await convertSessions(runner);
    await convertFiles(runner);
    await hideQueries(runner);
    await convertNotifications(runner);
    await runner.query(FOLD_REPORTS);
    for (const statement of LEFTOVERS) await runner.query(statement);
    for (const statement of DELIVERY_OBJECTS) await runner.query(statement);
    await runner.query(FORMER_OBJECTS);
    for (const statement of REPAIR) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Data format 2 cannot be turned back into format 1. Restore a backup instead.'));
  }
}
