// The objects that files have let go of, which count against a provider's storage quota until the spool drops them.

const hashes = (row: string): string =>
  `(${row}.content ->> 'hash', ${row}.encoded ->> 'hash', ${row}.transcoded #>> '{content,hash}', ${row}.successor #>> '{content,hash}')`;

export const FORMER_OBJECTS = `
  CREATE TABLE former_objects (
    provider_id int NOT NULL, hash text NOT NULL, size bigint NOT NULL, given_up boolean NOT NULL DEFAULT false,
    since timestamptz NOT NULL DEFAULT clock_timestamp());
  CREATE INDEX ON former_objects (provider_id);

  CREATE FUNCTION note_former_objects() RETURNS trigger LANGUAGE plpgsql AS $$
  BEGIN
    INSERT INTO former_objects (provider_id, hash, size)
    SELECT provider_id, object ->> 'hash', (object ->> 'size')::bigint
    FROM sessions JOIN providers ON providers.id = provider_id,
      to_jsonb(OLD) AS was,
      unnest(ARRAY[was -> 'content', was -> 'encoded', was #> '{transcoded,content}', was #> '{successor,content}']) AS object
    WHERE sessions.id = OLD.session_id AND entitlement ->> 'storage-bytes' IS NOT NULL AND object ? 'hash';
    RETURN NULL;
  END $$;
  CREATE TRIGGER note_replaced AFTER UPDATE OF content, encoded, transcoded, successor ON delivery_objects FOR EACH ROW
    WHEN (OLD.content IS NOT NULL AND ${hashes('OLD')} IS DISTINCT FROM ${hashes('NEW')})
    EXECUTE FUNCTION note_former_objects();
  CREATE TRIGGER note_deleted AFTER DELETE ON delivery_objects FOR EACH ROW
    WHEN (OLD.content IS NOT NULL) EXECUTE FUNCTION note_former_objects();
  CREATE TRIGGER note_replaced AFTER UPDATE OF content ON sources FOR EACH ROW
    WHEN (OLD.content IS NOT NULL AND OLD.content IS DISTINCT FROM NEW.content) EXECUTE FUNCTION note_former_objects();
  CREATE TRIGGER note_deleted AFTER DELETE ON sources FOR EACH ROW
    WHEN (OLD.content IS NOT NULL) EXECUTE FUNCTION note_former_objects()`;
