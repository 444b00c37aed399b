// The ports of packet sessions, the SDP that a source gave, and the version for which a sender has opened the ports.
import type { MigrationInterface, QueryRunner } from 'typeorm';

export class PacketSessions1797867995958 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(
      `ALTER TABLE sessions ADD COLUMN port_offset int, ADD COLUMN port_count int, ADD COLUMN ingest_port int,
         ADD COLUMN ingest_port_count int, ADD COLUMN source_sdp text, ADD COLUMN listening_version int`,
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(
      `ALTER TABLE sessions DROP COLUMN port_offset, DROP COLUMN port_count, DROP COLUMN ingest_port,
         DROP COLUMN ingest_port_count, DROP COLUMN source_sdp, DROP COLUMN listening_version`,
    );
  }
}
