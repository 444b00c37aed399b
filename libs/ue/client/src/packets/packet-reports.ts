// The reception and consumption reports of packet services: once for each, however many applications have started it.
import type { ReceivedService } from '@bmsc/announcement';
import { streamSessions } from '../core/schedule';
import type { Receiver } from '../procedures/receiver';
import { FollowedSessions } from '../procedures/sessions';
import { ServiceReports } from '../reports/service-reports';

interface Started {
  readonly serviceId: string;
  /** Of the session that it receives now, if any. */
  readonly joinedSdpUri: string | undefined;
}

export class PacketReports {
  private readonly services = new Map<
    string,
    { started: Set<Started>; sessions: FollowedSessions; reports: ServiceReports }
  >();

  constructor(private readonly receiverOf: (serviceId: string) => Receiver) {}

  add(one: Started): void {
    const receiver = this.receiverOf(one.serviceId);
    const service = this.services.get(one.serviceId) ?? {
      started: new Set<Started>(),
      sessions: new FollowedSessions((message) => receiver.unicast.warn(message), streamSessions),
      reports: new ServiceReports(receiver),
    };
    service.started.add(one);
    this.services.set(one.serviceId, service);
  }

  delete(one: Started): void {
    this.services.get(one.serviceId)?.started.delete(one);
  }

  /** A service that is stopped stays until its last reports have left. */
  advance(announced: ReadonlyMap<string, ReceivedService>, nowMs: number): void {
    for (const [serviceId, { started, sessions, reports }] of this.services) {
      const service = announced.get(serviceId);
      const uris = [...started].flatMap(({ joinedSdpUri }) => joinedSdpUri ?? []);
      const joined = service && {
        ...service,
        sessions: service.sessions.filter(({ sdpUri }) => uris.some((uri) => uri === sdpUri)),
      };
      sessions.follow(joined, nowMs, () => false);
      const { all } = sessions;
      const access = all.some((session) => session.isOnAir(nowMs)) ? 'broadcast' : undefined;
      reports.advance(service, access, { all, unsettled: new Set() }, nowMs);
      if (started.size === 0 && !reports.isOwing) this.services.delete(serviceId);
    }
  }

  close(nowMs: number): void {
    for (const { reports } of this.services.values()) reports.leave(nowMs);
    this.services.clear();
  }
}
