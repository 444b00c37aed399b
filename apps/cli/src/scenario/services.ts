// The providers' part of a scenario: services and sessions, which are found by their labels.
import { overlay, type JsonObject } from '@bmsc/model';
import { formatEndpoint } from '@bmsc/udp';
import { pushUrlOf, type Id, type Service, type Session, type XmbClient } from '@bmsc/xmb-client';
import { previewService } from '@bmsc/xmb-format';
import { sessionsOf, type AppliedSession } from './applied-session';
import { channelNow, withChannel } from './channel-changes';
import { Resources, type Found, type Result } from './converge';
import type { Report } from './report';
import type { Entry, ServiceEntry, SessionEntry } from './scenario';
import { withoutRelativeTimes, withTimes } from './times';

type Labelled = { id: Id; 'x-bmsc': { label?: string } };

async function find<View extends Labelled>(
  xmb: XmbClient,
  collection: string,
  { name, place }: Entry,
): Promise<Found<View> | undefined> {
  const all = await xmb.call<View[]>('GET', collection).catch(place.refuse);
  const [view, twin] = all.filter((other) => other['x-bmsc'].label === name);
  if (twin)
    throw place.error(`${view.id} and ${twin.id} under ${collection} both have this label; change or delete one`);
  return view && { view, path: `${collection}/${view.id}` };
}

export async function deleteService(xmb: XmbClient, entry: ServiceEntry, report: Report): Promise<void> {
  const found = await find<Service>(xmb, '/services', entry);
  if (found) await xmb.call('DELETE', found.path).catch(entry.place.refuse);
  report.add({ kind: 'service', name: entry.name, outcome: found ? 'deleted' : 'absent' });
}

/** Gives the sessions that have not ended. */
export async function applyService(xmb: XmbClient, entry: ServiceEntry, report: Report): Promise<AppliedSession[]> {
  const { place, properties } = entry;
  const found = await find<Service>(xmb, '/services', entry);
  const services = new Resources<Service>(xmb, (service, update) => previewService(overlay(service, update)));
  const { view: service, outcome } = await (found
    ? services.update(place, found, properties)
    : services.create(place, '/services', properties));
  const facts = { id: service.id, 'service-id': service['service-id'] };
  report.add({ kind: 'service', name: entry.name, outcome, facts });
  const applied: AppliedSession[] = [];
  const collection = `/services/${service.id}/sessions`;
  for (const session of entry.sessions) {
    const { view, outcome } = await applySession(xmb, collection, session);
    const name = `${entry.name}/${session.name}`;
    report.add({ kind: 'session', name, outcome, facts: factsOf(view) });
    if (outcome !== 'ended') applied.push({ name, entry: session, xmb, path: `${collection}/${view.id}`, view });
  }
  return applied;
}

async function applySession(xmb: XmbClient, collection: string, entry: SessionEntry): Promise<Result<Session>> {
  const found = await find<Session>(xmb, collection, entry);
  const { place, properties } = entry;
  if (!found) return sessionsOf(xmb).create(place, collection, withTimes(properties, Math.floor(Date.now() / 1000)));
  const { view } = found;
  if (view['session-state'] === 'Session Terminated') return { view, outcome: 'ended' };
  const kept = withoutRelativeTimes(properties);
  const update = entry.changes.length > 0 ? withChannel(kept, view, channelNow(entry, view)) : kept;
  return sessionsOf(xmb).update(place, found, update);
}

function factsOf(view: Session): JsonObject {
  const { bearer, ingest, missing } = view['x-bmsc'];
  return {
    id: Number(view.id),
    bearer: formatEndpoint(bearer),
    'push-url': pushUrlOf(view),
    'ingest-ports': ingest?.ports,
    missing: missing?.length ? missing : undefined,
  };
}
