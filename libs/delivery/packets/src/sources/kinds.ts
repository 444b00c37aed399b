// The kinds of source. A new one is a file beside this, and an entry here.
import { runDtls } from './dtls';
import { runGroup, runMulticast } from './multicast';
import { runRtsp } from './rtsp/rtsp';
import type { Source, SourceContext } from './source';
import { runTransportStream } from './transport-stream';
import { runUdp } from './udp';

const SOURCES = {
  udp: runUdp,
  dtls: runDtls,
  multicast: runMulticast,
  group: runGroup,
  rtsp: runRtsp,
  'transport-stream': runTransportStream,
};

type Kind = keyof typeof SOURCES;
export type SourceSettings = { [Name in Kind]: { kind: Name } & Parameters<(typeof SOURCES)[Name]>[0] }[Kind];

export function runSource(settings: SourceSettings, context: SourceContext): Promise<void> {
  return (SOURCES[settings.kind] as Source<SourceSettings>)(settings, context);
}
