// How a session recurs between its start and its stop (TS 26.346 11.2A, TS 26.517 5.2.7).
export interface Recurrence {
  pattern: 'daily' | 'weekly' | 'monthly';
  /** Of each occurrence. The first begins at the session's start. */
  durationSeconds: number;
  /** Occurrences in all. Absent: they go on until the session's stop. */
  times?: number;
}

export interface Override {
  /** Counts from 0. */
  occurrence: number;
  cancelled: boolean;
  startSeconds?: number;
  stopSeconds?: number;
}
