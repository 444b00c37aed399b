// Converts a session's properties, apart from the sharing of its bearer.
import { delivery } from './delivery';
import type { OldCommon, OldMbs, OldReceptionReporting, OldRepair, OldSession, OldShared } from './old-session';

export function sharedConfig(old: OldShared, isMissionCritical: boolean): object {
  const { gbr, qci, arp } = old['qos-information'] ?? {};
  return {
    payloadKbps: old['max-ingest-bitrate'] || undefined,
    places: old['geographical-area'],
    qos: isMissionCritical ? { gbrKbps: gbr, qci, arpLevel: arp } : undefined,
  };
}

function repair(old: OldRepair): object {
  return {
    enabled: old.enabled,
    offsetSeconds: old.offset,
    periodSeconds: old.period,
    windowSeconds: old.window,
    byteRanges: old['byte-ranges'],
    servers: old.servers?.map(({ 'byte-ranges': byteRanges, 'available-until': untilSeconds, ...server }) => ({
      ...server,
      byteRanges,
      untilSeconds,
    })),
  };
}

function receptionReporting(old: OldReceptionReporting): object {
  return {
    type: old.type,
    offsetSeconds: old.offset,
    periodSeconds: old.period,
    intervalSeconds: old.interval,
    samplePercent: old['sample-percentage'],
    forceTimeIndependence: old['force-time-independence'],
  };
}

function qoeMetrics({ 'qoe-reporting-configuration': qoe }: OldCommon): object[] {
  return [...new Set(qoe?.metrics)].map((name) => ({
    name,
    intervalSeconds: qoe?.['reporting-interval'],
    samplePercent: qoe?.['sample-percentage'],
  }));
}

function mbs(old: OldMbs): object {
  return {
    operatingMode: old['operating-mode'],
    objectManifestUrl: old['object-manifest-url'],
    ingestBaseUrl: old['ingest-base-url'],
    distributionBaseUrl: old['distribution-base-url'] || undefined,
    distributionOffsetMs: old['distribution-offset'],
    cleanUpSeconds: old['clean-up-time'],
    trackingAreas: old['tracking-areas'],
    radioFrequencies: old['radio-frequencies'],
    dataNetworkName: old['data-network-name'],
  };
}

function schedule({ recurrence, overrides }: OldMbs): object {
  return {
    recurrence: recurrence && {
      pattern: recurrence.pattern,
      durationSeconds: recurrence.duration,
      times: recurrence.times,
    },
    overrides: overrides?.map(({ start, stop, ...rest }) => ({ ...rest, startSeconds: start, stopSeconds: stop })),
  };
}

export function sessionConfig(old: OldSession): object {
  const own = old['x-bmsc'];
  const { filter } = own;
  return {
    type: old['session-type'],
    label: own.label,
    startSeconds: old['session-start'],
    stopSeconds: old['session-stop'],
    // Format 1 knew a default stop only by this distance.
    stopIsDefault: old['session-stop'] === old['session-start'] + 3600,
    ...(own.mbs && schedule(own.mbs)),
    announceSeconds: old['service-announcement-start-time'],
    paused: own.paused ?? false,
    ...sharedConfig(old, old['mc-extension']),
    maxDelayMs: old['max-delay'] < 0 ? undefined : old['max-delay'],
    maxWireKbps: own['max-wire-bitrate'],
    bearer: own.bearer,
    fec: { scheme: own.fec.scheme, redundancyPercent: own.fec.redundancy, sdp: old.fec },
    profile: own.profile,
    dscp: own.dscp,
    channel: own.channel,
    outputs: own.outputs,
    tunnels: own.tunnels ?? [],
    groupIds: [],
    filter: filter && {
      cells: filter.cells,
      groups: filter.groups,
      startSeconds: filter.start,
      stopSeconds: filter.stop,
      durationSeconds: filter.duration,
    },
    repair: own.repair && repair(own.repair),
    receptionReporting: own['reception-reporting'] && receptionReporting(own['reception-reporting']),
    qoeMetrics: qoeMetrics(old),
    mbs: own.mbs && mbs(own.mbs),
    ...delivery(old),
  };
}
