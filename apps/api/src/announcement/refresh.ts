// Brings the stored announcements of some services up to date. The caller holds the announcement lock.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { isMbs, nextPeriodEdgeMs } from '@bmsc/model';
import { describeError, type Environment } from '@bmsc/runtime';
import { isFailedStatement, SACH_ID, type UnitOfWork, type NewAnnouncement, type WithdrawnFragment } from '@bmsc/store';
import { cancelledSessions, liveSessions, scheduledFiles } from './announced-sessions';
import { describeSach, isFor5gMag, type Description } from './descriptions';
import { describeEditions } from './editions';
import { readFacts, type Facts } from './facts';
import { mabrSessionsOf } from './mabr-publisher';
import type { SachForm } from './sach-form';
import { nextVersions, validityAt } from './versions';
import { withdrawnBy } from './withdrawals';

export interface Refreshed {
  /** How many of those that were written are on the SACH, or were. */
  onSach: number;
  withdrawn: WithdrawnFragment[];
}

export async function refresh(
  change: UnitOfWork,
  environment: Environment,
  serviceIds: number[],
  form: SachForm,
): Promise<Refreshed> {
  const withdrawn: WithdrawnFragment[] = [];
  const rows: NewAnnouncement[] = [];
  const replaced: number[] = [];
  let onSach = 0;
  for (const facts of await readFacts(change, serviceIds)) {
    const exists = facts.service !== undefined || facts.serviceId === SACH_ID;
    const row = exists ? await nextRow(change, environment, facts, form) : undefined;
    await nextTurn();
    if (exists && !row) continue;
    if (row) rows.push(row);
    replaced.push(facts.serviceId);
    if (row?.onSach || facts.before?.onSach) onSach++;
    withdrawn.push(...withdrawnBy(facts.before, row, change.nowMs, environment.settings.cancellationSeconds));
  }
  if (replaced.length > 0) await change.announcements.replace(replaced, rows);
  return { onSach, withdrawn };
}

/** Undefined when the stored row still holds. */
async function nextRow(
  change: UnitOfWork,
  environment: Environment,
  facts: Facts,
  form: SachForm,
): Promise<NewAnnouncement | undefined> {
  const { serviceId, service, before } = facts;
  const { fragments: written, sessions } = await describe(change, environment, facts, form);
  if (written.length === 0 && !before?.fragments.length) return undefined;
  const { validUntilSeconds, renewMs } = validityAt(change.nowMs, environment.settings.announcementValiditySeconds);
  const cancellationEnds = sessions.flatMap(({ cancelledUntilMs }) => cancelledUntilMs ?? []);
  const periods = [service?.config.consumptionReporting, ...facts.live.flatMap(({ config }) => config.qoeMetrics)];
  const edgeMs = nextPeriodEdgeMs(periods, change.nowMs);
  const dueMs = written.length > 0 ? Math.min(renewMs, edgeMs, ...cancellationEnds) : null;
  const sachSessions = sessions.filter(({ announcedBy }) => announcedBy === 'sach');
  const onSach = sachSessions.length > 0;
  const { fragments, retiredVersion } = nextVersions(before, written, change.nowMs);
  const same = before?.onSach === onSach && isDeepStrictEqual(before.fragments, fragments);
  const renewed = before?.validUntilSeconds !== validUntilSeconds;
  const sameForMabr = isDeepStrictEqual(mabrSessionsOf(before?.sessions ?? []), mabrSessionsOf(sessions));
  if (same && sameForMabr && !renewed && before.dueMs === dueMs) return undefined;
  // Table 5.5-1 has this only while a session is announced or active. A provider's own copy needs renewing too.
  if (
    service &&
    sessions.length > cancellationEnds.length &&
    (!same || (renewed && sessions.length > sachSessions.length))
  ) {
    change.notify(service, 'service-announcement-change', {});
  }
  const plainOnly = isFor5gMag(sachSessions);
  const mbs = isMbs(service?.config.system);
  return { serviceId, dueMs, onSach, mbs, plainOnly, retiredVersion, validUntilSeconds, fragments, sessions };
}

/** A service that cannot be written is left out, and the others are announced. */
async function describe(
  change: UnitOfWork,
  environment: Environment,
  facts: Facts,
  form: SachForm,
): Promise<Description> {
  const { settings, log } = environment;
  const { service, serviceId } = facts;
  try {
    if (!service) return describeSach(environment, form === 'gzip');
    const sessions = [
      ...(await liveSessions(change, service, facts, environment)),
      // A service that has changed its system cannot cancel the sessions that it had under the other.
      ...cancelledSessions(service, facts, change.nowMs, settings).filter(
        ({ mbs }) => !mbs !== isMbs(service.config.system),
      ),
    ];
    return describeEditions(service, sessions, scheduledFiles(facts, settings), environment, form);
  } catch (err) {
    if (isFailedStatement(err)) throw err;
    log.error({ err, serviceId }, 'A service cannot be announced');
    const reason = `The service cannot be announced: ${describeError(err)}`;
    if (service) change.notify(service, 'service-badly-configured', { fields: [], reason });
    return { fragments: [], sessions: [] };
  }
}
