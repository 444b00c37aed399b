// Weighs the pushed files that wait by what they take on the wire, which for a small file is many times its size.

/** Files of about one size. */
export interface WaitingFiles {
  count: number;
  bytes: number;
  largestBytes: number;
  /** When the first of them came, if they have all come recently. */
  recentSinceMs: number | null;
}

export interface Backlog {
  /** Without the largest file: one large file is no fast source, and must not shut out those behind it. */
  waitingSeconds: number;
  /** The rate at which the recent files have come, and that which they need on the wire. */
  incomingKbps: number;
  neededKbps: number;
}

export function weighBacklog(
  groups: WaitingFiles[],
  wireBytesOf: (fileBytes: number) => number,
  wireKbps: number,
  nowMs: number,
): Backlog {
  const total = { wireBytes: 0, recentBytes: 0, recentWireBytes: 0 };
  let [largestBytes, recentMs] = [0, 1000];
  for (const group of groups) {
    const wireBytes = group.count * wireBytesOf(Math.round(group.bytes / group.count));
    total.wireBytes += wireBytes;
    largestBytes = Math.max(largestBytes, group.largestBytes);
    if (group.recentSinceMs === null) continue;
    total.recentBytes += group.bytes;
    total.recentWireBytes += wireBytes;
    recentMs = Math.max(recentMs, nowMs - group.recentSinceMs);
  }
  return {
    waitingSeconds: Math.max(0, total.wireBytes - wireBytesOf(largestBytes)) / 125 / wireKbps,
    incomingKbps: Math.round((total.recentBytes * 8) / recentMs),
    neededKbps: Math.round((total.recentWireBytes * 8) / recentMs),
  };
}
