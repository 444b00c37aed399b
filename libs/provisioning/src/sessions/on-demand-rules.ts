// What a session on demand needs of itself and of its service.
import { invalid } from '../problem';
import type { ServiceProperties } from '../services/service';
import type { SessionProperties } from './session';

export function countsAudience({ 'consumption-reporting-configuration': reporting }: ServiceProperties): boolean {
  return reporting.enabled && reporting['sample-percentage'] > 0;
}

export function checkOnDemand(properties: SessionProperties, service: ServiceProperties): void {
  const name = 'x-bmsc.on-demand';
  const rule = properties['x-bmsc']['on-demand'];
  if (!rule) return;
  if (!properties['application-session']?.['unicast-delivery']) {
    throw invalid(name, 'needs an Application session with unicast-delivery, which serves while the broadcast is off');
  }
  if (!countsAudience(service)) {
    throw invalid(name, "needs the service's consumption-reporting-configuration enabled, with a sample above 0 %");
  }
  if ((rule['unicast-below'] ?? 0) > rule['broadcast-from']) {
    throw invalid(`${name}.unicast-below`, `must not exceed broadcast-from, which is ${rule['broadcast-from']}`);
  }
}
