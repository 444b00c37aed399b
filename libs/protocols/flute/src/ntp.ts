// Converts between Unix time and the 32-bit NTP seconds of an FDT, which wrap in 2036 (RFC 5905 6).

const UNIX_EPOCH_NTP = 2_208_988_800;
const ERA_SECONDS = 2 ** 32;

export function unixToNtpSeconds(unixSeconds: number): number {
  return (Math.floor(unixSeconds) + UNIX_EPOCH_NTP) % ERA_SECONDS;
}

/** The era is not on the wire, so the one that puts the result nearest to the given time is meant (RFC 6726 3.3). */
export function ntpToUnixSeconds(ntpSeconds: number, nearUnixSeconds: number): number {
  const inFirstEra = ntpSeconds - UNIX_EPOCH_NTP;
  return inFirstEra + Math.round((nearUnixSeconds - inFirstEra) / ERA_SECONDS) * ERA_SECONDS;
}
