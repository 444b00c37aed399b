// How a session's objects are described on its flow, what they cost there, and when a description needs a new TOI.
import { hash } from 'node:crypto';
import {
  asSent,
  describeObject,
  locationOnAir,
  sentContent,
  unicastAccessOf,
  wireFormat,
  type FetchedFile,
} from '@bmsc/descriptions';
import { transmissionBytes, type ObjectDescription, type UnicastAccess, type WireFormat } from '@bmsc/flute';
import { formatOf } from '@bmsc/manifests';
import {
  cacheAttributesOf,
  type Content,
  type DeliveryObject,
  mbsAttributesOf,
  type QueuedRound,
  type SendingTerms,
} from '@bmsc/model';
import type { Environment } from '@bmsc/runtime';
import { hasType, type SessionRow } from '@bmsc/store';
import { flowKey, type FlowOptions } from './flute-flow';

/** The channel only estimates when a packet will leave. */
const DEADLINE_MARGIN_MS = 20;

export class Describer {
  readonly terms: SendingTerms;
  private readonly format: WireFormat;

  constructor(
    readonly session: SessionRow,
    private readonly flow: FlowOptions,
    wireKbps: number,
    private readonly environment: Environment,
  ) {
    const { config, fec, startMs, stateSinceMs } = session;
    this.format = wireFormat(flow.address, fec, config, environment.settings);
    this.terms = {
      ...{ config, startMs, stateSinceMs, wireKbps },
      maxPacketBytes: this.format.maxPacketSize + this.format.ipOverheadBytes,
      wireBytesOf: (object) => this.wireBytesOf(object),
      toiFingerprintOf: (object) => this.toiFingerprintOf(object),
    };
  }

  /** Of an object that the scheduler has numbered. */
  describe(object: DeliveryObject, nowMs: number): ObjectDescription {
    return {
      ...describeObject(object as FetchedFile, object.toi ?? 0),
      ...this.typeOverrideOf(object),
      contentLocation: this.locationOf(asSent(object).location),
      ...this.accessOf(object),
      ...cacheAttributesOf(object, this.session, nowMs),
      ...mbsAttributesOf(asSent(object), this.session, nowMs),
    };
  }

  contentOf(object: DeliveryObject): Content {
    return sentContent(object as FetchedFile);
  }

  /** Of a segment in the streaming mode of TS 26.517 6.2.3.5, which is cut short rather than late. */
  cutOffMsOf({ media, targetMs }: DeliveryObject): number | undefined {
    return this.session.config.mbs && media && targetMs ? targetMs - DEADLINE_MARGIN_MS : undefined;
  }

  /**
   * All that a round's packets depend on, by which another sender can resume it. A segment is too short-lived for that,
   * and after a pause receivers cannot be expected to have kept anything.
   */
  identityOf({ object, round }: QueuedRound): string | undefined {
    const { session } = this;
    if (!hasType(session, 'Files')) return undefined;
    return JSON.stringify([session.stateSinceMs, session.fec, object.toi, object.toiFingerprint, round]);
  }

  /** GPAC takes every typed playlist for a master playlist or a segment, and tells an untyped one by its content. */
  private typeOverrideOf({ contentType }: DeliveryObject): { contentType: string } | undefined {
    const isUntyped = this.session.config.untypedPlaylists && formatOf(contentType ?? '') === 'hls';
    return isUntyped ? { contentType: 'application/octet-stream' } : undefined;
  }

  private locationOf(url: string): string {
    return locationOnAir(url, this.session, this.environment.settings);
  }

  private accessOf(object: DeliveryObject): UnicastAccess {
    return unicastAccessOf(asSent(object), this.session, this.environment);
  }

  private toiFingerprintOf(object: DeliveryObject): string {
    const { version, location, contentType, transcoded, encoded } = { ...object, ...this.typeOverrideOf(object) };
    const { scheme, blockSymbols = 'whole' } = this.session.fec;
    const cut = scheme === 'none' ? [scheme, blockSymbols] : scheme;
    const facts = [flowKey(this.flow), this.flow.profile, this.format.maxPacketSize, cut];
    const own = [version, this.locationOf(location), contentType, transcoded, encoded, this.accessOf(object)];
    return hash('sha1', JSON.stringify([facts, ...own]));
  }

  private wireBytesOf(object: DeliveryObject): number {
    const content = object.content ?? { hash: '', md5: '', size: object.entry?.sizeBytes ?? 0 };
    const described = describeObject({ ...object, content, contentType: object.contentType ?? '' }, 1);
    try {
      return transmissionBytes({ ...this.format, object: { ...described, ...this.accessOf(object) } });
    } catch (error) {
      // It cannot be sent with this FEC, and the channel will say why.
      if (error instanceof RangeError) return described.transferLength;
      throw error;
    }
  }
}
