// MBMS operation on demand at the client (TS 26.346 12): the MooD header in its requests, and in the answers.
import { CLIENT_ID_HEADER, MOOD_HEADER, printableId, readMoodHeader, writeMoodAreas, writeMoodHeader } from '@bmsc/adp';
import { readBundle } from '@bmsc/announcement';
import { describeSystemError } from '@bmsc/udp';
import type { Answer } from '../procedures/unicast';
import { areasOf } from '../reports/consumption-reporter';
import type { Host } from './host';

const MAX_USD_BYTES = 1 << 20;
/** The announcement follows a start of the broadcast by a moment, so the first look may be too early. */
const LOOK_AGAIN_MS = 2000;

export class Offloading {
  private lookDueMs = 0;

  constructor(
    private readonly core: Host,
    private readonly serviceId: string,
    private readonly signal: AbortSignal,
  ) {}

  /** For a request of a receiver that consumes the service by unicast. */
  headersFor(isManifest: boolean): Record<string, string> {
    const { serviceId, core } = this;
    const service = core.directory.services.get(serviceId);
    if (!service?.mood || isManifest !== (service.mood.requests === 'manifests')) return {};
    const { intraFrequency, intersection } = areasOf(core.settings.serviceAreas, service.serviceAreas);
    const place = /SAI/i.test(service.mood.locationType) ? writeMoodAreas(intraFrequency, intersection) : undefined;
    const headers = { [MOOD_HEADER]: writeMoodHeader({ place, serviceId }) };
    const isNamed = service.consumptionReporting?.reportClientId;
    return isNamed ? { ...headers, [CLIENT_ID_HEADER]: printableId(core.settings.clientId) } : headers;
  }

  /** For a service that the USD at hand has off the air. The header says otherwise, and where the new USD is. It never rejects. */
  async follow({ headers }: Answer, source: string): Promise<void> {
    const { serviceId, core, signal } = this;
    const { place, serviceId: named } = readMoodHeader(String(headers[MOOD_HEADER] ?? ''));
    if (!place || named !== printableId(serviceId) || Date.now() < this.lookDueMs) return;
    this.lookDueMs = Infinity;
    try {
      const location = new URL(place, source).href;
      const { body } = await core.unicast.ask(location, { maxBytes: MAX_USD_BYTES, signal });
      const { fragments } = readBundle(body, { location, maxBytes: MAX_USD_BYTES });
      core.directory.refresh(serviceId, fragments, Date.now() / 1000);
    } catch (error) {
      if (!signal.aborted)
        core.unicast.warn(`Cannot read the USD that a MooD header names: ${describeSystemError(error)}`);
    }
    this.lookDueMs = Date.now() + LOOK_AGAIN_MS;
  }
}
