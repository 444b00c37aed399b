import { ntpToUnixSeconds, unixToNtpSeconds } from './ntp';

const unix = (date: string) => Date.parse(date) / 1000;

describe('NTP seconds', () => {
  // RFC 5905 figure 4.
  it.each([
    ['1970-01-01', 2_208_988_800],
    ['1999-12-31', 3_155_587_200],
    ['2036-02-08', 63_104],
  ])('converts %s', (date, ntp) => {
    expect(unixToNtpSeconds(unix(date))).toBe(ntp);
    expect(ntpToUnixSeconds(ntp, unix('2025-01-01'))).toBe(unix(date));
  });

  it('reads a time before the wrap from a clock after it', () => {
    expect(ntpToUnixSeconds(2 ** 32 - 1, unix('2036-03-01'))).toBe(unix('2036-02-07T06:28:15Z'));
  });
});
