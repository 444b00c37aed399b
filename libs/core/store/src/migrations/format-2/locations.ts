// Takes the queries of ingest URLs, which may hold a provider's signature, out of all that receivers can get.
import { randomUUID } from 'node:crypto';
import type { QueryRunner } from 'typeorm';
import { rewriteRows } from './rows';

/** The BM-SC made these display URLs from a distribution base, and kept the query. */
const REBASED = `
  UPDATE files SET entry = entry - 'displayUrl' || jsonb_build_object('rebasedUrl', entry -> 'displayUrl')
  WHERE kind = 'listed' AND entry ->> 'displayUrl' ~ '[?#]' AND session_id IN (
    SELECT id FROM sessions WHERE config -> 'mbs' ? 'objectManifestUrl' UNION SELECT session_id FROM dist_sessions)`;

/** A file gets a mark when another of its service would have the same location. The salt hides the query. */
const SIGNED_FILES = `
  INSERT INTO signed_files
  SELECT id, CASE WHEN is_taken THEN '~' || left(md5($1 || name), 8) ELSE '' END
  FROM (
    SELECT files.id, name, is_signed, min(name) OVER twins <> max(name) OVER twins AS is_taken
    FROM files JOIN sessions ON sessions.id = session_id,
      LATERAL (SELECT location ~ '[?#]' AND NOT entry ? 'displayUrl' AS is_signed) AS checked
    WHERE kind = 'listed'
    WINDOW twins AS (
      PARTITION BY service_id, CASE WHEN is_signed THEN regexp_replace(location, '[?#].*', '') ELSE location END)
  ) AS listed WHERE is_signed`;

/** The query `bmsc-range` is the BM-SC's own. */
const SIGNED_PRESENTATIONS = `
  CREATE TEMPORARY TABLE signed_presentations ON COMMIT DROP AS
  SELECT id FROM sessions WHERE concat(config #>> '{entryPoint,url}', config #>> '{alternativeEntryPoint,url}') ~ '[?]'
  UNION SELECT session_id FROM files
  WHERE kind IN ('source', 'media') AND location ~ '[?](?!bmsc-range=[^&]*$)|^[^/]*//[^/]*@'`;

const RESTART_PRESENTATIONS = `
  DELETE FROM files WHERE kind IN ('source', 'media') AND session_id IN (TABLE signed_presentations);
  DELETE FROM aired_objects WHERE session_id IN (TABLE signed_presentations);
  UPDATE presentations SET outline = NULL, progress = '{}' WHERE session_id IN (TABLE signed_presentations);
  UPDATE files SET work_due_ms = 0, claim = NULL WHERE kind = 'presentation' AND session_id IN (
    SELECT id FROM sessions JOIN signed_presentations USING (id) WHERE state <> 'Session Terminated')`;

const FORGET_REPAIRS = `
  DELETE FROM aired_objects
  WHERE location ~ '[?#]' AND session_id IN (SELECT session_id FROM files JOIN signed_files USING (id))
    AND NOT EXISTS (SELECT FROM files WHERE (session_id, location) = (aired_objects.session_id, aired_objects.location))`;

/** Of an announcement's sessions. A cancelled one has no other row. */
const HAS_QUERY = '@.application.entryPoints[*].uri like_regex "[?]"';

/**
 * The api role writes them anew, under higher versions, since the conversion has marked every service as changed.
 * Until then there is no bundle, as before the first start.
 */
const WITHDRAW_ANNOUNCEMENTS = `
  WITH withdrawn AS (
    UPDATE announcements SET fragments = '[]', on_sach = false, due_ms = NULL,
      retired_version = greatest(
        retired_version, (SELECT max((fragment ->> 'version')::int) FROM jsonb_array_elements(fragments) AS fragment)),
      sessions = jsonb_path_query_array(sessions, '$[*] ? (!(${HAS_QUERY}))')
    WHERE jsonb_path_exists(sessions, '$[*] ? (${HAS_QUERY})') OR service_id IN (
      SELECT service_id FROM sessions
      WHERE id IN (TABLE signed_presentations UNION SELECT session_id FROM files JOIN signed_files USING (id)))
    RETURNING service_id)
  DELETE FROM sach WHERE EXISTS (TABLE withdrawn)`;

/** A listed file, or one that transcoding has derived from it. */
interface SignedFile {
  kind: 'listed' | 'derived';
  url: string;
  location: string;
  entry: object | null;
  transcoded: { segment: string; companions: string[] } | null;
  mark: string;
}

function unsigned({ kind, url, location, entry, transcoded, mark }: SignedFile): Record<string, unknown> {
  const marked = (name: string): string => name.replace(/(\.[^./]*)?$/, `${mark}$1`);
  const plain = marked(location.replace(/[?#].*/s, '').replace(/^[^/]*\/\/[^/]*$/, '$&/'));
  return {
    url: kind === 'derived' ? plain : url,
    location: plain,
    // The provider's server does not offer the file without the query.
    entry: entry && { ...entry, byteRange: undefined, unicastAvailable: undefined },
    transcoded: transcoded && {
      ...transcoded,
      segment: marked(transcoded.segment),
      companions: transcoded.companions.map(marked),
    },
    air_key: null,
  };
}

/** The sessions and the files' entries must have been converted. */
export async function hideQueries(runner: QueryRunner): Promise<void> {
  await runner.query(REBASED);
  await runner.query('CREATE TEMPORARY TABLE signed_files (id bigint PRIMARY KEY, mark text) ON COMMIT DROP');
  await runner.query(SIGNED_FILES, [randomUUID()]);
  const mark = '(SELECT mark FROM signed_files WHERE signed_files.id = coalesce(parent_id, files.id))';
  await rewriteRows(runner, {
    table: 'files',
    select: `kind, url, location, entry, transcoded, ${mark} AS mark`,
    where: `${mark} IS NOT NULL`,
    columns: { url: 'text', location: 'text', entry: 'jsonb', transcoded: 'jsonb', air_key: 'text' },
    convert: unsigned,
  });
  for (const statement of [FORGET_REPAIRS, SIGNED_PRESENTATIONS, RESTART_PRESENTATIONS, WITHDRAW_ANNOUNCEMENTS]) {
    await runner.query(statement);
  }
}
