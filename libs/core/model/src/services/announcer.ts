// Who announces a session, and whether its provider gets an SA file for it (TS 29.116 table 5.2.2.1-1).
import type { Announcer, Feature, ServiceConfig } from '../types/service';
import type { SessionConfig } from '../types/session';

/** A Transport-Mode session may differ from its service. */
export function announcerOf(service: ServiceConfig, session: SessionConfig): Announcer {
  return session.announcedBy ?? service.announcedBy;
}

/** A service that did not negotiate has every feature. */
export function offersSaFiles(features: Feature[] | null): boolean {
  return features?.includes('SaProfile') ?? true;
}

export function hasSaFile(
  service: { config: ServiceConfig; features: Feature[] | null },
  session: SessionConfig,
): boolean {
  return announcerOf(service.config, session) === 'provider' && offersSaFiles(service.features);
}
