// `mc-extension`: the QoS of a mission-critical session (TS 29.116 table 5.2.2.1-1).
import { alwaysShown, field, isBearerQci, MAX_RATE_KBPS, resource, type Qos } from '@bmsc/model';
import { z } from 'zod';

const { decimal, flag, integer, wanted } = field;

export const mcExtension = resource({
  gbr: decimal(1, MAX_RATE_KBPS, 'kbit/s').optional().describe('By default the rate on the wire.'),
  qci: integer(0, 255)
    .refine(isBearerQci, wanted("a guaranteed-rate QCI, such as 4 or 65, or one of the operator's, from 128 to 254"))
    .optional(),
  'arp-priority-level': integer(1, 15).optional().describe('1 is the highest.'),
  'arp-pre-emption-capability': flag().optional().describe('It may take capacity from sessions of a lower priority.'),
  'arp-pre-emption-vulnerability': flag().optional().describe('Sessions of a higher priority may take its capacity.'),
  tmgi: alwaysShown(z.string(), '12 hex digits.'),
});
type McExtension = z.output<typeof mcExtension>;

export function readQos(view: McExtension): Qos {
  return {
    gbrKbps: view.gbr,
    qci: view.qci,
    arpLevel: view['arp-priority-level'],
    mayPreempt: view['arp-pre-emption-capability'],
    preemptable: view['arp-pre-emption-vulnerability'],
  };
}

export function writeQos(qos: Qos): McExtension {
  return {
    gbr: qos.gbrKbps,
    qci: qos.qci,
    'arp-priority-level': qos.arpLevel,
    'arp-pre-emption-capability': qos.mayPreempt,
    'arp-pre-emption-vulnerability': qos.preemptable,
  };
}
