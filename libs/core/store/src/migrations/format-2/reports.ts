// Format 1 kept the report sums and notices of deleted sessions. They become their service's, which is session 0.

const DELETED = 'session_id <> 0 AND session_id NOT IN (SELECT id FROM sessions)';

export const FOLD_REPORTS = `
  WITH taken AS (DELETE FROM report_sums WHERE ${DELETED} RETURNING *)
  INSERT INTO report_sums AS sums SELECT service_id, 0, name, sum(count), sum(sum) FROM taken GROUP BY 1, 3
  ON CONFLICT (service_id, session_id, name) DO UPDATE SET count = sums.count + excluded.count, sum = sums.sum + excluded.sum;

  WITH taken AS (DELETE FROM report_notices WHERE ${DELETED} RETURNING *)
  INSERT INTO report_notices SELECT DISTINCT service_id, 0, kind, true, 0 FROM taken WHERE pending
  ON CONFLICT (service_id, session_id, kind) DO UPDATE SET pending = true`;
