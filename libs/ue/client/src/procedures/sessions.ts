// The sessions of a followed service. Each keeps its procedures beyond its end, when repair and reports need them.
import { readFileSync, rmSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import {
  CONTENT_TYPES,
  MBS_CONTENT_TYPES,
  type Procedures,
  readBundle,
  type ReceivedFragment,
  type ReceivedService,
} from '@bmsc/announcement';
import type { AlcPacket, ReceivedObject, SessionId } from '@bmsc/flute';
import { readSdp } from '@bmsc/sdp';
import { describeSystemError, formatEndpoint } from '@bmsc/udp';
import { essenceOf } from '@bmsc/xml';
import { LRUCache } from 'lru-cache';
import { type FluteBearer, type FluteSession, fluteSessions } from '../core/schedule';
import type { Unicast } from './unicast';

/** Packets that were sent before the end may still be on their way. */
export const GRACE_MS = 1000;
/** A bearer outlasts the announcement that it is inactive. Packets later than this show that it is back. */
const LAST_PACKETS_MS = 5000;
const MAX_FAILING_SERVERS = 64;
const MAX_PROCEDURES_BYTES = 256 * 1024;
/** An envelope or a schedule. */
const MAX_FRAGMENT_BYTES = 8 * 2 ** 20;

const maxBytesOf = ({ contentType = '' }: ReceivedObject['file']): number =>
  [CONTENT_TYPES.envelope, CONTENT_TYPES.schedule].some((type) => type === essenceOf(contentType))
    ? MAX_FRAGMENT_BYTES
    : MAX_PROCEDURES_BYTES;

export class FollowedSession {
  procedures: Procedures;
  isAnnounced = true;
  /** The locations of its service's fragments. */
  fragmentLocations: string[] = [];
  heardAtMs: number | undefined;
  closedAtMs: number | undefined;
  /** Of the session to which a repair server or the procedures have last referred us, unless that is this one. */
  repairBearer: FluteBearer | undefined;
  readonly failingServers = new LRUCache<string, true>({ max: MAX_FAILING_SERVERS });
  private fetchedRepairSdpUri: string | undefined;
  private withdrawnAtMs = Infinity;
  private inactiveSinceMs: number | undefined;
  private readonly flowEnd: string;

  constructor(private announced: FluteSession) {
    this.procedures = announced.session.procedures ?? {};
    this.flowEnd = ` ${formatEndpoint(announced.bearer)}`;
  }

  get bearer(): FluteBearer {
    return this.announced.bearer;
  }

  get qoeMetrics(): string[] | undefined {
    return this.announced.qoeMetrics;
  }

  get accessUntilMs(): number {
    return (this.announced.session.accessUntilSeconds ?? Infinity) * 1000;
  }

  get isStream(): boolean {
    return this.announced.isStream ?? false;
  }

  /** As reports name it: `IP address:TSI` for a download, and `IP address:port` for a stream. */
  get name(): string {
    const { source, address, port, tsi } = this.bearer;
    return `${source ?? address}:${this.isStream ? port : tsi}`;
  }

  /** As its SDP has it. */
  get describedStopSeconds(): number | null | undefined {
    return this.announced.session.sdp?.stopSeconds;
  }

  /** By the schedule, or by the withdrawal of its announcement. */
  get stopMs(): number {
    return Math.min((this.announced.period.stopSeconds ?? Infinity) * 1000, this.withdrawnAtMs);
  }

  /** It is paused, or left to unicast. The bearer stays joined, since its first packets outrun the announcement. */
  get isInactive(): boolean {
    return this.inactiveSinceMs !== undefined && (this.heardAtMs ?? 0) < this.inactiveSinceMs + LAST_PACKETS_MS;
  }

  isOnAir(nowMs: number): boolean {
    return this.announced.period.startSeconds * 1000 <= nowMs && !this.hasEnded(nowMs) && !this.isInactive;
  }

  hasEnded(nowMs: number): boolean {
    return nowMs >= Math.min(this.stopMs, this.closedAtMs ?? Infinity) + GRACE_MS;
  }

  carries({ flow, tsi }: SessionId): boolean {
    if (tsi === this.bearer.tsi && flow.endsWith(this.flowEnd)) return true;
    return tsi === this.repairBearer?.tsi && flow.endsWith(` ${formatEndpoint(this.repairBearer)}`);
  }

  /** TS 26.346 9.3.7.3. */
  joinRepairBroadcast(sdp: string): void {
    const flow = readSdp(sdp).flows.find(({ protocol }) => protocol.startsWith('FLUTE'));
    if (!flow) throw new Error('the SDP of its repair broadcast has no FLUTE session');
    const { address, port, tsi, source } = flow;
    const isOwn = tsi === this.bearer.tsi && formatEndpoint(flow) === formatEndpoint(this.bearer);
    this.repairBearer = isOwn ? undefined : { address, port, tsi, source };
  }

  /** Fetches the SDP that `bmFileRepair` names, once. If that fails, a repair server can still refer us to it. */
  async joinAnnouncedRepair(unicast: Unicast): Promise<void> {
    const uri = this.procedures.broadcastRepairSdpUri;
    if (!uri || uri === this.fetchedRepairSdpUri) return;
    this.fetchedRepairSdpUri = uri;
    try {
      const { body } = await unicast.ask(uri, { maxBytes: MAX_PROCEDURES_BYTES });
      this.joinRepairBroadcast(body.toString());
    } catch (error) {
      unicast.warn(`The repair broadcast of ${uri} is not joined: ${describeSystemError(error)}`);
    }
  }

  /** An update that came in the session holds until the announcement itself changes. */
  renew(announced: FluteSession | undefined, nowMs: number): void {
    this.isAnnounced = announced !== undefined;
    this.withdrawnAtMs = announced ? Infinity : Math.min(this.withdrawnAtMs, nowMs);
    if (!announced) return;
    const { procedures, bearerInactive } = announced.session;
    this.inactiveSinceMs = bearerInactive ? (this.inactiveSinceMs ?? nowMs) : undefined;
    if (!isDeepStrictEqual(procedures, this.announced.session.procedures)) this.procedures = procedures ?? {};
    this.announced = announced;
  }

  /** Whether the object is an in-band fragment, in an envelope or bare (TS 26.346 5.2.2.1). */
  isUpdate({ file }: ReceivedObject): boolean {
    const { contentLocation, contentType = '', contentLength = 0, transferLength = 0 } = file;
    const named = contentLocation === this.announced.session.proceduresUri;
    const type = essenceOf(contentType);
    const typed = [CONTENT_TYPES.envelope, CONTENT_TYPES.procedures, MBS_CONTENT_TYPES.repair].some(
      (one) => one === type,
    );
    const isOwn =
      [CONTENT_TYPES.schedule, CONTENT_TYPES.filter].some((one) => one === type) &&
      this.fragmentLocations.includes(contentLocation);
    return (named || typed || isOwn) && Math.max(contentLength, transferLength) <= maxBytesOf(file);
  }

  /** False for any other fragment, the procedures of another session and of consumption reporting among them. */
  takeProcedures({ location, content }: ReceivedFragment): boolean {
    const isAnothers = location !== this.announced.session.proceduresUri && this.fragmentLocations.includes(location);
    if (content.kind !== 'procedures' || isAnothers) return false;
    this.procedures = content.procedures;
    return true;
  }
}

export class FollowedSessions {
  private readonly sessions = new Map<string, FollowedSession>();

  constructor(
    private readonly warn: (message: string) => void,
    private readonly sessionsOf = fluteSessions,
  ) {}

  get all(): FollowedSession[] {
    return [...this.sessions.values()];
  }

  /** One that is no longer announced stays for as long as it `isNeeded`. */
  follow(service: ReceivedService | undefined, nowMs: number, isNeeded: (session: FollowedSession) => boolean): void {
    const announced = new Map<string, FluteSession>();
    for (const session of service ? this.sessionsOf(service, nowMs / 1000) : []) {
      const key = JSON.stringify([session.session.sdpUri, { ...session.bearer, startSeconds: undefined }]);
      announced.set(key, session);
      if (!this.sessions.has(key)) this.sessions.set(key, new FollowedSession(session));
    }
    for (const [key, session] of this.sessions) {
      session.renew(announced.get(key), nowMs);
      if (service) session.fragmentLocations = service.fragmentLocations;
      if (!session.isAnnounced && !isNeeded(session)) this.sessions.delete(key);
    }
  }

  /** Of sessions that share a bearer and a TSI, it is the first that has not stopped. */
  find(id: SessionId, nowMs: number): FollowedSession | undefined {
    let found: FollowedSession | undefined;
    for (const session of this.sessions.values()) {
      if (session.carries(id) && (!found || found.stopMs <= nowMs)) found = session;
    }
    return found;
  }

  onPacket({ tsi, closeSession }: AlcPacket, flow: string, timeMs: number): FollowedSession | undefined {
    const session = this.find({ flow, tsi }, timeMs);
    if (!session) return undefined;
    session.heardAtMs = timeMs;
    if (closeSession) session.closedAtMs ??= timeMs;
    else if (timeMs > (session.closedAtMs ?? Infinity) + GRACE_MS) session.closedAtMs = undefined;
    return session;
  }

  /** A new FDT instance shows that a session goes on, however soon after a close flag. */
  reopen(id: SessionId, nowMs: number): void {
    const session = this.find(id, nowMs);
    if (session) session.closedAtMs = undefined;
  }

  /**
   * Reads in-band fragments, and removes their file. It gives those that are not the session's procedures, which it
   * takes itself. A file that cannot be read changes nothing.
   */
  update({ session: id, file }: ReceivedObject, path: string, size: number): ReceivedFragment[] {
    try {
      if (size > maxBytesOf(file)) throw new Error(`it is larger than the limit of ${maxBytesOf(file)} bytes`);
      const { fragments, warnings } = readBundle(readFileSync(path), { location: file.contentLocation });
      if (fragments.some(({ content }) => content.kind === 'damaged')) throw new Error(warnings[0]);
      const session = this.find(id, Date.now());
      return fragments.filter((fragment) => !session?.takeProcedures(fragment));
    } catch (error) {
      this.warn(`The in-band update ${file.contentLocation} is not used: ${describeSystemError(error)}`);
      return [];
    } finally {
      rmSync(path, { force: true });
    }
  }
}
