// The announcement of 5G services: a bundle of its own, which also follows the operator's tracking areas.
import type { MigrationInterface, QueryRunner } from 'typeorm';

export class MbsAnnouncement1797870400000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE announcements ADD mbs boolean NOT NULL DEFAULT false;
      ALTER TABLE sach DROP CONSTRAINT sach_id_check;
      CREATE FUNCTION announce_areas() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        INSERT INTO announcement_changes (service_id) SELECT service_id FROM announcements WHERE mbs; RETURN NULL;
      END $$;
      CREATE TRIGGER announce_change AFTER INSERT OR UPDATE OR DELETE ON areas EXECUTE FUNCTION announce_areas();
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP FUNCTION announce_areas CASCADE;
      DELETE FROM sach WHERE id <> 0;
      ALTER TABLE sach ADD CHECK (id = 0);
      ALTER TABLE announcements DROP mbs;
    `);
  }
}
