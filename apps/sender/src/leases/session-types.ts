// Which broadcast runs for each session type, and for an announcement channel.
import type { SessionType } from '@bmsc/model';
import { FilesBroadcast } from '../download/files-broadcast';
import { PacketBroadcast } from '../packets/packet-broadcast';
import { SachBroadcast } from '../sach/sach-broadcast';
import type { Broadcast, BroadcastContext } from './broadcast';

/** `recheck` asks the lease keeper to look again. */
export type OpenBroadcast = (context: BroadcastContext, id: number, recheck: () => void) => Broadcast;

const BROADCAST_OF_TYPE: Record<SessionType, OpenBroadcast> = {
  Files: (context, id, recheck) => new FilesBroadcast(context, id, recheck),
  Application: (context, id, recheck) => new FilesBroadcast(context, id, recheck),
  Streaming: (context, id, recheck) => new PacketBroadcast(context, id, recheck),
  'Transport-Mode': (context, id, recheck) => new PacketBroadcast(context, id, recheck),
};

export const BROADCAST_OF_KIND: Record<string, OpenBroadcast> = {
  ...BROADCAST_OF_TYPE,
  sach: (context, id) => new SachBroadcast(context, id),
};
