// How much rate a set of sessions needs at once.

export interface Booking {
  bearerId: number;
  rateKbps: number;
  startMs: number;
  stopMs: number | null;
}

/** The highest total at any moment of `candidate`'s time, itself included. A shared bearer counts once. */
export function peakKbps(others: Booking[], candidate: Booking): number {
  const endMs = candidate.stopMs ?? Infinity;
  const changes = others
    .filter(({ bearerId }) => bearerId !== candidate.bearerId)
    .filter(({ startMs, stopMs }) => startMs < endMs && (stopMs ?? Infinity) > candidate.startMs)
    .flatMap((booking) => [
      { booking, atMs: booking.startMs, step: 1 },
      { booking, atMs: booking.stopMs ?? Number.MAX_VALUE, step: -1 },
    ])
    .sort((a, b) => a.atMs - b.atMs || a.step - b.step);
  const sessionsOn = new Map<number, number>();
  let total = 0;
  let peak = 0;
  for (const { booking, step } of changes) {
    const before = sessionsOn.get(booking.bearerId) ?? 0;
    sessionsOn.set(booking.bearerId, before + step);
    if (before === 0 || before + step === 0) total += step * booking.rateKbps;
    peak = Math.max(peak, total);
  }
  return peak + candidate.rateKbps;
}
