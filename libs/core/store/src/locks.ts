// The advisory locks. Rows are locked in the order service, session, files. `notifications` comes after all of them,
// and `allocation` after that.

export const LOCK_SPACES = {
  migration: 1,
  /** Groups, ports, TMGIs and capacity, for all providers at once. See `UnitOfWork.confirm`. */
  allocation: 2,
  /** One provider's count of services, and its storage. */
  quota: 3,
  /** One object in the spool. */
  object: 4,
  /** One provider's notifications, so that their ids rise in the order of their commits. */
  notifications: 5,
  lab: 6,
  /** One provider's bearers, and which of its sessions are on each. Under a shared service it comes before the session. */
  bearers: 7,
  /** The stored announcements and their bundle. */
  announcement: 10,
  /** The reports, so that their ids rise in the order of their commits. */
  reports: 20,
} as const;

export const ROW_LOCKS = {
  update: { mode: 'for_no_key_update' },
  /** Also holds off new rows that refer to it. */
  delete: { mode: 'pessimistic_write' },
  /** Keeps the row from being changed or deleted. */
  share: { mode: 'pessimistic_read' },
  /** Leaves out the rows that another transaction holds. */
  updateIfFree: { mode: 'for_no_key_update', onLocked: 'skip_locked' },
} as const;

export type RowLock = 'update' | 'delete' | 'share';
