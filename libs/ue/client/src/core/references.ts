// The fragments that a 5G service names and that its file lacks. A lone USD refers to them by HTTP (TS 26.517 5.3).
import type { ReceivedService } from '@bmsc/announcement';

const MAX_REFERENCES = 256;

export function lackingReferences(services: ReceivedService[], base: string): string[] {
  const lacking = services
    .filter(({ mbs }) => mbs)
    .flatMap(({ sessions, schedule, scheduleUri }) => [
      ...sessions.flatMap(({ sdp, sdpUri, procedures, proceduresUri }) => [
        !sdp && sdpUri,
        !procedures && proceduresUri,
      ]),
      !schedule && scheduleUri,
    ]);
  const from = URL.canParse(base) ? base : undefined;
  const urls = lacking.flatMap((uri) => (uri && URL.canParse(uri, from) ? new URL(uri, from).href : []));
  return [...new Set(urls.filter((url) => /^https?:/.test(url)))].slice(0, MAX_REFERENCES);
}
