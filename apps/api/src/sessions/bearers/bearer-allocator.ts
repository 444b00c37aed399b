// Gives each session a bearer: one of its own from the operator's pools, or that of the session that it names.
import { isDeepStrictEqual } from 'node:util';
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
} from '@bmsc/model';
import { describeError, Environment } from '@bmsc/runtime';
import {
  Overtaken,
  tmgiOf,
  type BearerRow,
  type UnitOfWork,
  type Drawn,
  type ServiceRow,
  type SessionRow,
} from '@bmsc/store';
import { sourceAddress } from '@bmsc/udp';
import { Injectable } from '@nestjs/common';
import { chooseFec, planRates, replanRates } from './rates';
import { findSharedBearer } from './shared-bearer';

/** The announcements have 0 and 1. */
const TSI_RANGE = { first: 2, last: 65_535 };
const MAX_CANDIDATES = 2000;

export type Assignment = Pick<SessionRow, 'ownsBearer' | 'tsi' | 'fec'> & { bearer: BearerRow };
type Numbers = Pick<BearerRow, 'address' | 'port' | 'tmgi'> & { tsi: number };

/** RTP takes an even port, and RTCP the next (RFC 3550 11). */
function defaultPort(drawn: number, config: SessionConfig): number {
  const setup = packetSetupOf(config);
  return setup && !setup.forward ? drawn - (drawn % 2) || 2 : drawn;
}

function confirmFree(change: UnitOfWork, drawn: Drawn[]): void {
  change.confirm(async () => {
    if (await change.allocation.isInUse(drawn)) throw new Overtaken();
  });
}

/** The operator may change the areas before the commit. */
async function saisOf(change: UnitOfWork, { places, qos }: SessionConfig): Promise<number[]> {
  const resolve = async (): Promise<number[]> => resolveSais(places, await change.areas.all(), qos !== undefined);
  const sais = await resolve();
  change.confirm(async () => {
    if (!isDeepStrictEqual(await resolve(), sais)) throw new Overtaken();
  });
  return sais;
}

@Injectable()
export class BearerAllocator {
  constructor(private readonly environment: Environment) {}

  /** The caller holds the provider's `bearers` lock. */
  async assign(
    change: UnitOfWork,
    service: ServiceRow,
    session: SessionRow | undefined,
    config: SessionConfig,
  ): Promise<Assignment> {
    const { sharesWith } = config;
    if (session?.state === 'Session Active' && !isDeepStrictEqual(sharesWith, session.config.sharesWith)) {
      throw refuse('sharesWith', 'cannot change while the session is active', 409);
    }
    return sharesWith
      ? this.join(change, service, session, config, sharesWith)
      : this.own(change, service, session, config);
  }

  async renewTmgis(change: UnitOfWork, service: ServiceRow, sessions: SessionRow[]): Promise<void> {
    await change.lock('bearers', service.providerId);
    const renewed: Drawn[] = [];
    for (const { bearerId } of sessions) {
      const { address } = await change.bearers.get(bearerId);
      const { tmgi, drawn } = await this.draw(change, service, { address });
      await change.bearers.setTmgi(bearerId, tmgi);
      renewed.push({ ...drawn, bearerId });
    }
    confirmFree(change, renewed);
  }

  /** Deletes the bearers that these sessions have left, unless others are on them. */
  async release(change: UnitOfWork, sessions: SessionRow[]): Promise<void> {
    await change.lock('bearers', ...sessions.map(({ providerId }) => providerId));
    await change.bearers.deleteUnused(sessions.map(({ bearerId }) => bearerId));
  }

  private async own(
    change: UnitOfWork,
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
    const { fec, ...rates } =
      owned && session ? replanRates(session, owned, config, address, settings) : planRates(config, address, settings);
    const shared = JSON.parse(JSON.stringify(sharedConfig(config))) as BearerRow['shared'];
    const sais = await saisOf(change, config);
    const fields = { providerId: service.providerId, address, port, tmgi, shared, sais, ...rates };
    const bearer = owned ? { ...owned, ...fields } : await change.bearers.add(fields);
    if ('drawn' in base) confirmFree(change, [{ ...base.drawn, bearerId: bearer.id }]);
    if (owned && !isDeepStrictEqual(bearer, { ...owned })) {
      await change.bearers.update(owned.id, fields);
      for (const id of await change.sessions.idsOnBearer(owned.id)) change.air(id);
    }
    return { bearer, ownsBearer: true, tsi, fec };
  }

  private async join(
    change: UnitOfWork,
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
    const tsi = chosen.tsi ?? (session?.bearerId === bearer.id ? session.tsi : await this.drawTsi(change, bearer));
    return { bearer, ownsBearer: false, tsi, fec: chooseFec(config, this.environment.settings) };
  }

  /** From the rotation of all bearers, since a TSI names one session of its source address (TS 26.346 7.3.2.4). */
  private async drawTsi({ allocation }: UnitOfWork, bearer: BearerRow): Promise<number> {
    const taken = new Set(await allocation.tsisOn(bearer.id));
    for (let tried = 0; tried < MAX_CANDIDATES; tried++) {
      const tsi = nthOf(TSI_RANGE, await allocation.nextNumber());
      if (!taken.has(tsi)) return tsi;
    }
    throw refuse('bearer', 'has no free TSI; delete one of its sessions first', 409);
  }

  /**
   * The pools are used in rotation, so that a receiver of an ended session does not hear the next one. What the
   * provider has chosen itself need not be free here: sessions at different times may use the same numbers.
   */
  private async draw(
    change: UnitOfWork,
    service: ServiceRow,
    chosen: Partial<Numbers>,
  ): Promise<Numbers & { drawn: Drawn }> {
    const { settings } = this.environment;
    const { groupPool, portPool, tmgiPool, receiveOnlyTmgiPool } = settings;
    const { receiveOnly } = service.config;
    const serviceIds = receiveOnly ? receiveOnlyTmgiPool : tmgiPool;
    for (let tried = 0; tried < MAX_CANDIDATES; tried++) {
      const n = await change.allocation.nextNumber();
      const address = nthGroup(groupPool, n);
      const port = nthOf(portPool, n);
      const tmgi = tmgiOf(nthOf(serviceIds, n), receiveOnly, settings);
      const drawn = {
        address: chosen.address ? null : address,
        port: chosen.port ?? port,
        tmgi: chosen.tmgi ? null : tmgi,
      };
      if (!(await change.allocation.isInUse([drawn]))) return { address, port, tmgi, tsi: nthOf(TSI_RANGE, n), drawn };
    }
    throw new Problem(409, "The operator's pools of groups, ports and TMGIs are used up; delete a session first.");
  }
}
