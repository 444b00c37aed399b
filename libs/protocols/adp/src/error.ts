// The error for a repair query, a symbol container or a report that cannot be read.

/** Its message names what was wrong and what would be right. */
export class ProcedureError extends Error {
  override readonly name = 'ProcedureError';
}
