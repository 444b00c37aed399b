// Gives each session a bearer: one of its own from the operator's pools, or that of the session that it names.
import { isDeepStrictEqual } from 'node:util';
import { formatTmgi } from '@bmsc/announcement';
import { sourceAddress } from '@bmsc/bearer';
import {
  describeError,
  Environment,
  type BearerRow,
  type Change,
  type ServiceRow,
  type SessionRow,
} from '@bmsc/platform';
import {
  checkSharedConfig,
  nthGroup,
  nthOf,
  packetSetupOf,
  Problem,
  refuse,
  resolveSais,
  sharedConfig,
  type SessionConfig,
  type SessionRef,
} from '@bmsc/provisioning';
import { Injectable } from '@nestjs/common';
import { chooseFec, planRates } from './rates';
import { findSharedBearer } from './shared-bearer';

const TSI_RANGE = { first: 1, last: 65_535 };
const MAX_CANDIDATES = 2000;

export type Assignment = Pick<SessionRow, 'ownsBearer' | 'tsi' | 'fec'> & { bearer: BearerRow };
type Numbers = Pick<BearerRow, 'address' | 'port' | 'tmgi'> & { tsi: number };

/** RTP takes an even port, and RTCP the next (RFC 3550 11). */
function defaultPort(drawn: number, config: SessionConfig): number {
  const setup = packetSetupOf(config);
  return setup && !setup.forward ? drawn - (drawn % 2) || 2 : drawn;
}

@Injectable()
export class BearerAllocator {
  constructor(private readonly environment: Environment) {}

  /** Holds the allocation lock from here to the commit. */
  async assign(
    change: Change,
    service: ServiceRow,
    session: SessionRow | undefined,
    config: SessionConfig,
  ): Promise<Assignment> {
    await change.lock('allocation');
    const { sharesWith } = config;
    if (session?.state === 'Session Active' && !isDeepStrictEqual(sharesWith, session.config.sharesWith)) {
      throw refuse('sharesWith', 'cannot change while the session is active', 409);
    }
    return sharesWith
      ? this.join(change, service, session, config, sharesWith)
      : this.own(change, service, session, config);
  }

  async renewTmgi(change: Change, service: ServiceRow, bearerId: number): Promise<void> {
    await change.lock('allocation');
    const { address } = await change.bearers.get(bearerId);
    const { tmgi } = await this.draw(change, service, { address });
    await change.bearers.setTmgi(bearerId, tmgi);
  }

  /** Deletes those of the bearers that no session uses any more. */
  async release(change: Change, bearerIds: number[]): Promise<void> {
    await change.lock('allocation');
    await change.bearers.deleteUnused(bearerIds);
  }

  private async own(
    change: Change,
    service: ServiceRow,
    session: SessionRow | undefined,
    config: SessionConfig,
  ): Promise<Assignment> {
    const { settings } = this.environment;
    const chosen = config.bearer;
    const owned = session?.ownsBearer && (await change.bearers.get(session.bearerId));
    const base = owned && session ? { ...owned, tsi: session.tsi } : await this.draw(change, service, chosen);
    const { address = base.address, port = defaultPort(base.port, config), tmgi = base.tmgi, tsi = base.tsi } = chosen;
    try {
      sourceAddress(address, settings.interface);
    } catch (error) {
      throw refuse('bearer.address', describeError(error));
    }
    const { fec, ...rates } = planRates(config, address, settings);
    const shared = JSON.parse(JSON.stringify(sharedConfig(config))) as BearerRow['shared'];
    const sais = resolveSais(config.places, await change.areas.all(), config.qos !== undefined);
    const fields = { providerId: service.providerId, address, port, tmgi, shared, sais, ...rates };
    if (!owned) return { bearer: await change.bearers.add(fields), ownsBearer: true, tsi, fec };
    const bearer = { ...owned, ...fields };
    if (!isDeepStrictEqual(bearer, { ...owned })) {
      await change.bearers.update(owned.id, fields);
      for (const id of await change.sessions.idsOnBearer(owned.id)) change.air(id);
    }
    return { bearer, ownsBearer: true, tsi, fec };
  }

  private async join(
    change: Change,
    { providerId }: ServiceRow,
    session: SessionRow | undefined,
    config: SessionConfig,
    named: SessionRef,
  ): Promise<Assignment> {
    const bearer = await findSharedBearer(change, providerId, session, named);
    const { shared, wireKbps } = bearer;
    // A bearer that was given no GBR shows its rate on the wire as one.
    checkSharedConfig(config, { ...shared, qos: shared.qos && { gbrKbps: wireKbps, ...shared.qos } }, session?.config);
    const chosen = config.bearer;
    for (const name of ['address', 'port', 'tmgi'] as const) {
      if ([undefined, bearer[name], session?.config.bearer[name]].includes(chosen[name])) continue;
      throw refuse(`bearer.${name}`, `is that of the shared bearer, ${bearer[name]}`);
    }
    const free = await change.allocation.nextTsiOn(bearer.id);
    const tsi = chosen.tsi ?? (session?.bearerId === bearer.id ? session.tsi : free);
    return { bearer, ownsBearer: false, tsi, fec: chooseFec(config, this.environment.settings) };
  }

  /**
   * The pools are used in rotation, so that a receiver of an ended session does not hear the next one. What the
   * provider has chosen itself need not be free here: sessions at different times may use the same numbers.
   */
  private async draw(change: Change, service: ServiceRow, chosen: Partial<Numbers>): Promise<Numbers> {
    const { groupPool, portPool, mcc, mnc, tmgiPool, receiveOnlyTmgiPool } = this.environment.settings;
    const serviceIds = service.config.receiveOnly ? receiveOnlyTmgiPool : tmgiPool;
    for (let tried = 0; tried < MAX_CANDIDATES; tried++) {
      const n = await change.allocation.nextNumber();
      const address = nthGroup(groupPool, n);
      const port = nthOf(portPool, n);
      const tmgi = formatTmgi({ mcc, mnc, serviceId: nthOf(serviceIds, n) });
      const inUse = await change.allocation.isInUse(
        chosen.address ? null : address,
        chosen.port ?? port,
        chosen.tmgi ? null : tmgi,
      );
      if (!inUse) return { address, port, tmgi, tsi: nthOf(TSI_RANGE, n) };
    }
    throw new Problem(409, "The operator's pools of groups, ports and TMGIs are used up; delete a session first.");
  }
}
