// The api role's part in a Streaming session.
import { timeShiftAccess } from '@bmsc/spool';
import { PACKET_DELIVERY, packetDetails } from '../packets/delivery';
import type { TypeHandler } from '../type-handler';

export const STREAMING_HANDLER: TypeHandler<'Streaming'> = {
  ...PACKET_DELIVERY,

  missing: (_, { config }) => Promise.resolve(config.sdpUrl ? [] : ['streaming.sdpUrl']),

  details: (placed, environment) => ({
    ...packetDetails(placed, environment),
    timeShiftUrl: timeShiftAccess(placed.session, environment)?.uri,
  }),

  announce: (_, { session }, environment) => Promise.resolve({ timeShift: timeShiftAccess(session, environment) }),
};
