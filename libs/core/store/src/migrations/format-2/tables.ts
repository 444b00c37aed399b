// The tables, columns and triggers of data format 2. They are changed before the rows are converted.

/** The members of a listed file that the schedule shows. */
const ANNOUNCED = [
  'earliestFetchSeconds',
  'updateIntervalSeconds',
  'checkIntervalSeconds',
  'byteRange',
  'etag',
  'unicastAvailable',
];
const announced = (row: string): string => `(${ANNOUNCED.map((key) => `${row}.entry -> '${key}'`).join(', ')})`;

export const TABLES = [
  'ALTER TABLE services RENAME properties TO config',
  'ALTER TABLE sessions RENAME properties TO config',
  `ALTER TABLE sessions ADD activated_ms bigint, ADD preempted boolean NOT NULL DEFAULT false,
     ADD awaits_source boolean NOT NULL DEFAULT false`,
  'CREATE INDEX ON sessions (id) WHERE preempted',
  `CREATE INDEX ON bearers (id) WHERE shared @> '{"qos": {"mayPreempt": true}}'`,
  'ALTER TABLE users ADD digest_hash text',
  'ALTER TABLE installation ADD digest_key uuid NOT NULL DEFAULT gen_random_uuid()',
  'CREATE TABLE digest_uses (nonce text, count bigint, expires_ms bigint NOT NULL, PRIMARY KEY (nonce, count))',
  "ALTER TABLE sach ADD withdrawn jsonb NOT NULL DEFAULT '[]'",
  'DROP TRIGGER announce_update ON files',
  'DROP TRIGGER announce_unicast ON files',
  `CREATE TRIGGER announce_update AFTER UPDATE OF entry ON files FOR EACH ROW
     WHEN (${announced('OLD')} IS DISTINCT FROM ${announced('NEW')}) EXECUTE FUNCTION announce_file()`,
  "CREATE INDEX files_datacast ON files (session_id) WHERE entry ? 'updateIntervalSeconds'",
  `UPDATE announcements SET sessions = (
     SELECT coalesce(jsonb_agg(session || jsonb_build_object('announcedBy', CASE WHEN on_sach THEN 'sach' ELSE 'provider' END)
       ORDER BY place), '[]') FROM jsonb_array_elements(sessions) WITH ORDINALITY AS listed (session, place))`,
];

/** What the conversion of the rows still reads, and which goes after it. */
export const LEFTOVERS = ['ALTER TABLE bearers DROP sharing_id'];
