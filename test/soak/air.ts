// Listens to a bearer without loss, and tells the ledger what was sent whole and which ids came again.
import { CONTENT_TYPES } from '@bmsc/announcement';
import { FluteReceiver, type ReceivedObject } from '@bmsc/flute';
import { listen, type Listener } from '@bmsc/udp';
import type { Session } from '@bmsc/xmb-client';
import { md5 } from '../support/flute';
import { Witness } from '../support/witness';
import type { ObjectLedger } from './object-ledger';

/** Over many restarts the kernel may give a sender an earlier one's port, so the witness is not told of ports. */
const ANY_SOURCE_PORT = 0;

export function watchAir(session: Session, ledger: ObjectLedger): Promise<Listener> {
  const { address = '', port = 0 } = session['x-bmsc'].bearer;
  const witness = new Witness();
  const contents = new WeakMap<ReceivedObject, Buffer>();
  const receiver = new FluteReceiver({}, (event) => {
    if (event.type === 'block') {
      const content = contents.get(event.object) ?? Buffer.alloc(event.object.oti?.transferLength ?? 0);
      content.set(event.bytes, event.position);
      contents.set(event.object, content);
    } else if (event.type === 'complete' && event.object.file.contentType !== CONTENT_TYPES.envelope) {
      ledger.note('sent', event.object.file.contentLocation, md5(contents.get(event.object) ?? Buffer.of()));
      contents.delete(event.object);
    }
  });
  return listen({ address, port }, (packet) => {
    witness.hear(packet, ANY_SOURCE_PORT);
    for (const offence of witness.offences.splice(0)) ledger.reused.add(offence.replace(/, symbol \w+/, ''));
    receiver.push(packet, 'bearer', Date.now());
    receiver.advance(Date.now());
  });
}
