// The api role's part in a Transport-Mode session.
import { packetSetupOf } from '@bmsc/model';
import { PACKET_DELIVERY, packetDetails } from '../packets/delivery';
import type { TypeHandler } from '../type-handler';

export const TRANSPORT_HANDLER: TypeHandler<'Transport-Mode'> = {
  ...PACKET_DELIVERY,

  missing(_, { state, config }) {
    const setup = packetSetupOf(config);
    const needsTemplate = setup?.input.kind === 'ports' && !setup.forward && !setup.template;
    return Promise.resolve(needsTemplate && state !== 'Session Active' ? ['transport.sdp'] : []);
  },

  details: packetDetails,

  announce: () => Promise.resolve({ transparent: true }),
};
