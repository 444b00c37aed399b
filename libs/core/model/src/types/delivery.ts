// The part of a session's configuration that goes with its type.
import type { Delivery, SessionChange, SessionType } from './session';

type Config = SessionChange['config'];
type Common = Omit<Config, DeliveryMember>;
type DeliveryMember<Variant = Delivery> = Variant extends unknown ? keyof Variant : never;

/** The delivery of a session for which the provider has chosen only the type. */
export function defaultDelivery(type: SessionType): Delivery {
  const packets = { packetIngest: { security: 'dtls' as const }, compressedFlows: [] };
  switch (type) {
    case 'Files':
      return { type, ingest: 'pull', carousel: { mode: 'none', intervalSeconds: 3600 }, contentEncoding: 'identity' };
    case 'Application':
      return {
        type,
        ingest: 'push',
        entryPoint: { mimeType: 'application/dash+xml' },
        unicastDelivery: false,
        components: [],
      };
    case 'Streaming':
      return { type, ...packets, timeShiftSeconds: 0 };
    case 'Transport-Mode':
      return { type, ...packets, mode: 'forward-only', flows: [] };
  }
}

const DELIVERY_MEMBERS: Record<DeliveryMember, true> = {
  type: true,
  ingest: true,
  manifestUrl: true,
  displayBaseUrl: true,
  carousel: true,
  contentEncoding: true,
  caching: true,
  transcode: true,
  entryPoint: true,
  alternativeEntryPoint: true,
  unicastDelivery: true,
  components: true,
  onDemand: true,
  packetIngest: true,
  compressedFlows: true,
  maxCid: true,
  sdpUrl: true,
  timeShiftSeconds: true,
  mode: true,
  announcedBy: true,
  sourceType: true,
  sourceUrl: true,
  sdp: true,
  flows: true,
};

/** What stays when a session changes its type. */
export function commonOf(config: Config): Common {
  return Object.fromEntries(Object.entries(config).filter(([name]) => !(name in DELIVERY_MEMBERS))) as Common;
}
