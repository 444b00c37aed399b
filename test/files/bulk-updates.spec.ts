// An update that touches every file of a session takes a few statements, since other providers wait for its lock.
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { useOrigin } from '../support/origin';

const lab = useLab();
const origin = useOrigin();

const NAMES = Array.from({ length: 40 }, (_, at) => `${at} é.txt`);
const FEW = 8;
const later = () => ({ 'session-start': nowSeconds() + 900 });

beforeAll(() =>
  queryLab(
    lab,
    `CREATE TABLE writes (transaction bigint, of_table text);
     CREATE FUNCTION note_write() RETURNS trigger LANGUAGE plpgsql AS
       'BEGIN INSERT INTO writes VALUES (txid_current(), TG_TABLE_NAME); RETURN NULL; END';
     CREATE TRIGGER noted AFTER INSERT OR UPDATE OR DELETE ON delivery_objects FOR EACH STATEMENT EXECUTE FUNCTION note_write();
     CREATE TRIGGER noted AFTER UPDATE ON sessions FOR EACH STATEMENT EXECUTE FUNCTION note_write()`,
  ),
);

/** Gives the updated session. Its transaction is told from those of ingest by its write of the session's row. */
async function updateInFewStatements(session: { update: (body: object) => Promise<any> }, body: object) {
  await queryLab(lab, 'DELETE FROM writes');
  const updated = await session.update(body);
  const [{ count }] = await queryLab(
    lab,
    `SELECT count(*)::int FROM writes
     WHERE of_table = 'delivery_objects' AND transaction IN (SELECT transaction FROM writes WHERE of_table = 'sessions')`,
  );
  expect(count).toBeGreaterThan(0);
  expect(count).toBeLessThanOrEqual(FEW);
  return updated;
}

const storedLocations = async (sessionId: number | string, kind: string) =>
  (
    await queryLab(lab, 'SELECT location FROM delivery_objects WHERE session_id = $1 AND kind = $2 ORDER BY id', [
      sessionId,
      kind,
    ])
  ).map(({ location }) => location);
const under = (base: string) => NAMES.map((name) => base + encodeURI(name));

it('moves pushed files, and those derived from them, to another display-base-url', async () => {
  const session = await lab.pushSession(later());
  for (const name of NAMES) await session.push(name, name);
  await lab.notified(session.serviceId, 'file-ready-for-transmission', NAMES.length);
  // Thumbnails, as a conversion leaves them.
  await queryLab(
    lab,
    `INSERT INTO delivery_objects (session_id, kind, parent_id, name, url, location, status)
     SELECT session_id, 'derived', id, id || '/thumb.jpg', '', '', 'sent' FROM delivery_objects WHERE session_id = $1`,
    [session.id],
  );
  const base = 'http://new.example/a/';
  await updateInFewStatements(session, { 'files-session': { 'display-base-url': base } });
  expect(await storedLocations(session.id, 'pushed')).toEqual(under(base));
  expect(await storedLocations(session.id, 'derived')).toEqual(NAMES.map(() => `${base}thumb.jpg`));
});

it('moves pushed segments to another entry point', async () => {
  const entry = (url: string) => ({ 'application-entry-point-url': url });
  const application = { 'ingest-mode': 'Push', ...entry('http://old.example/live.mpd') };
  const session = await liveSession(lab, application, later());
  for (const name of NAMES) await session.push(name, name);
  await updateInFewStatements(session, { 'application-session': entry('http://new.example/live.mpd') });
  expect(await storedLocations(session.id, 'pushed')).toEqual(under('http://new.example/'));
});

it('changes a property of every entry of a list, and its order', async () => {
  const urls = NAMES.map((_, at) => origin.serve(`/${at}`, `${at}`));
  const session = await lab.pullSession(urls, later());
  await eventually(async () => expect(new Set(await session.statuses())).toEqual(new Set(['prepared'])));
  const list = urls.toReversed().map((url, at) => ({ 'file-url': url, 'file-repeatition-duration': 2 + at }));
  const updated = await updateInFewStatements(session, { 'files-session': { 'file-list': list } });
  expect(updated['files-session']['file-list']).toMatchObject(list);
});
