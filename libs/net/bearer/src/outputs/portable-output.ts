// Sends a batch through Node's dgram, one call a packet. It works wherever Node does.
import type { SocketAsPromised } from 'dgram-as-promised';
import { type Batch, isCongestion, type Output } from './output';

export class PortableOutput implements Output {
  constructor(
    private readonly socket: SocketAsPromised,
    private readonly address: string,
  ) {}

  /** Sends finish in order, so one promise serves the batch. All from the first failure on count as unsent. */
  async send({ bytes, offsets, lengths, ports, count }: Batch): Promise<number> {
    const { address } = this;
    let sent = 0;
    let failure = undefined as NodeJS.ErrnoException | undefined;
    const finished = (error: Error | null): void => {
      if (error) failure ??= error;
      else if (!failure) sent++;
    };
    const last = count - 1;
    for (let index = 0; index < last; index++) {
      this.socket.socket.send(bytes, offsets[index], lengths[index], ports[index], address, finished);
    }
    await this.socket
      .send(bytes, offsets[last], lengths[last], ports[last], address)
      .then(() => finished(null), finished);
    if (failure && sent === 0 && !isCongestion(failure.code)) throw failure;
    return sent;
  }

  close(): Promise<void> {
    return this.socket.close();
  }
}
