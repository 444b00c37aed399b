// The one untyped thing in the tests' support.

/** An answer or a document as it was parsed. A test checks its members, so it may read any of them. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Json = any;
