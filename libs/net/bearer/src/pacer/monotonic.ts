// The clock of leases: setting the machine's time does not move it, and all threads read the same value.

export function monotonicMs(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1000 + nanoseconds / 1e6;
}
