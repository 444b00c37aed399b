// How a session's files are described on its flow, and when a description needs a new TOI.
import { createHash } from 'node:crypto';
import { packetLimits } from '@bmsc/bearer';
import type { ObjectDescription, UnicastAccess } from '@bmsc/flute';
import {
  asSent,
  cacheAttributesOf,
  describeObject,
  mbsAttributesOf,
  unicastAccessOf,
  type Environment,
  type FetchedFile,
  type ObjectRow,
  type SessionRow,
} from '@bmsc/platform';
import { flowKey, type FlowOptions } from '../on-air/flute-flow';

/** The channel only estimates when a packet will leave. */
const DEADLINE_MARGIN_MS = 20;

export interface Describer {
  toiFingerprintOf: (file: ObjectRow) => string;
  objectOf: (file: FetchedFile) => ObjectDescription;
  /** Of a segment in the streaming mode of TS 26.517 6.2.3.5. */
  deadlineOf: (file: ObjectRow) => number | undefined;
}

export function describerOf(
  session: SessionRow,
  flow: FlowOptions,
  environment: Environment,
  nowMs: number,
): Describer {
  const { maxPacketSize } = packetLimits(environment.settings.mtu, flow);
  const accessOf = (file: ObjectRow): UnicastAccess => unicastAccessOf(asSent(file), session, environment);
  return {
    toiFingerprintOf(file) {
      const { version, location, contentType, transcoded, encoded } = file;
      const facts = [flowKey(flow), flow.profile, maxPacketSize, session.fec.scheme];
      return createHash('sha1')
        .update(JSON.stringify([facts, version, location, contentType, transcoded, encoded, accessOf(file)]))
        .digest('hex');
    },
    objectOf: (file) => ({
      ...describeObject(file, file.toi ?? 0),
      ...accessOf(file),
      ...cacheAttributesOf(file, session, nowMs),
      ...mbsAttributesOf(asSent(file), session, nowMs),
    }),
    deadlineOf: ({ media, targetMs }) =>
      session.config.mbs && media && targetMs ? targetMs - DEADLINE_MARGIN_MS : undefined,
  };
}
