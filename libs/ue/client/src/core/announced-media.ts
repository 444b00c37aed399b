// The manifests and initialization segments in an announcement. Services may use one URL for different bytes.
import type { ReceivedFragment, ReceivedService } from '@bmsc/announcement';
import { isEntryPoint, liesWithin, urlsOf } from './places';

interface Part {
  fragment: ReceivedFragment;
  /** The services of the USD that comes before it in its file. */
  serviceIds: string[];
}

export class AnnouncedMedia {
  /** By the last segment of their location, which all spellings of it share. The newest comes first. */
  private readonly parts = new Map<string, Part[]>();

  /** `files` holds the parts of each announcement file in their order, and the oldest file first. */
  constructor(
    files: ReceivedFragment[][],
    private readonly services: ReadonlyMap<string, ReceivedService>,
  ) {
    for (const file of files) {
      let serviceIds: string[] = [];
      for (const fragment of file) {
        const { content, location } = fragment;
        if (content.kind === 'usd') serviceIds = content.services.map(({ serviceId }) => serviceId);
        if (content.kind !== 'other') continue;
        const parts = this.parts.get(nameOf(location)) ?? [];
        this.parts.set(nameOf(location), parts);
        parts.push({ fragment, serviceIds });
      }
    }
    for (const parts of this.parts.values())
      parts.reverse().sort((a, b) => (b.fragment.version ?? 0) - (a.fragment.version ?? 0));
  }

  /** No text gives a bundle an order, so a part after another service's USD will do, unless it may be that service's. */
  find(service: ReceivedService, url: string): ReceivedFragment | undefined {
    const parts = this.parts
      .get(nameOf(url))
      ?.filter(({ fragment }) => urlsOf(service, fragment.location).includes(url));
    const isEntry = isEntryPoint(service, url);
    const claims = (serviceId: string): boolean => {
      const other = this.services.get(serviceId);
      return !other || isEntryPoint(other, url) || (!isEntry && liesWithin(other, url));
    };
    const own = parts?.find(({ serviceIds }) => serviceIds.includes(service.serviceId));
    return (own ?? parts?.find(({ serviceIds }) => !serviceIds.some(claims)))?.fragment;
  }
}

function nameOf(location: string): string {
  return location.slice(location.lastIndexOf('/') + 1);
}
