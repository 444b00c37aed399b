import { activePeriod } from './active-period';
import type { RecurringSession, ScheduleOverride } from './schedule';

const at = (day: string) => Date.parse(`${day}T12:00Z`) / 1000;
const hourOn = (day: string) => ({ startSeconds: at(day), stopSeconds: at(day) + 3600 });
const next = (now: string, recurrence: RecurringSession['recurrence'], ...overrides: ScheduleOverride[]) =>
  activePeriod({ sessions: [{ ...hourOn('2030-01-31'), index: 5, recurrence }], overrides, files: [] }, at(now));

describe('activePeriod', () => {
  it('ends with a single session', () => {
    expect([next('2030-01-31', undefined), next('2030-02-01', undefined)]).toEqual([hourOn('2030-01-31'), undefined]);
  });

  it('follows a recurrence for its number of times', () => {
    expect(next('2030-02-01', { pattern: 'monthly' })).toEqual(hourOn('2030-02-28'));
    expect(next('2060-05-01', { pattern: 'monthly' })).toEqual(hourOn('2060-05-31'));
    expect(next('2030-02-01', { pattern: 'weekly', times: 2 })).toEqual(hourOn('2030-02-07'));
    expect(next('2030-02-08', { pattern: 'weekly', times: 2 })).toBeUndefined();
  });

  it('skips a cancelled occurrence and follows a moved one', () => {
    expect(next('2030-02-01', { pattern: 'weekly' }, { index: 6, cancelled: true })).toEqual(hourOn('2030-02-14'));
    const moved = { index: 6, cancelled: false, period: hourOn('2030-02-09') };
    expect(next('2030-02-01', { pattern: 'weekly' }, moved)).toEqual(moved.period);
  });
});
