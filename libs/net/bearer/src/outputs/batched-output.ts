// Sends a batch with one sendmmsg(2), straight from the packets' shared memory.
import { addressBytes, type BatchCalls, SOL_UDP, UDP_SEGMENT } from '@bmsc/udp';
import { type Batch, BATCH_PACKETS, isCongestion, type Output } from './output';

// struct mmsghdr { void *name; u32 namelen; iovec *iov; size_t iovlen; void *control; size_t controllen; ... }
const MESSAGE = { bytes: 64, nameLength: 8, iovec: 16, iovecCount: 24, control: 32, controlLength: 40 };
// struct iovec { void *base; size_t len; }
const IOVEC = { bytes: 16, length: 8 };
// struct cmsghdr { size_t len; int level; int type; }, and the segments' size in 16 bits
const CONTROL = { bytes: 24, length: 18, level: 8, type: 12, segmentSize: 16 };
const NAME = { bytes: 32, port: 2 };
const IOVECS_START = BATCH_PACKETS * MESSAGE.bytes;
const NAMES_START = IOVECS_START + BATCH_PACKETS * IOVEC.bytes;
const CONTROLS_START = NAMES_START + BATCH_PACKETS * NAME.bytes;
const MEMORY_BYTES = CONTROLS_START + BATCH_PACKETS * CONTROL.bytes;

const AF_INET = 2;
const AF_INET6 = 10;
/** Until the kernel has cut it up, a run is one datagram. */
const MOST_RUN_BYTES = 65_000;
/** The kernel cuts 64 at most, and older ones count the headers as a part of them. */
const MOST_RUN_PACKETS = 63;
/** What the kernel says of a run that exceeds the interface's MTU, or whose way has no checksum offload. */
const OFFLOAD_REFUSALS = ['EINVAL', 'EMSGSIZE', 'EIO'];

export class BatchedOutput implements Output {
  /** The messages, then all that they point at. An ArrayBuffer of its own lies off the heap, and never moves. */
  private readonly memory: DataView;
  private readonly memoryAddress: bigint;
  private readonly iovecsAddress: Address;
  /** How many packets of the batch have left, once so many messages have. */
  private readonly packetsAfter = new Uint8Array(BATCH_PACKETS + 1);
  private packets: Buffer | undefined;
  private packetsAddress: Address = { low: 0, high: 0 };

  /** With `offload`, a run of packets is one message, which the kernel or the device cuts up again (UDP_SEGMENT). */
  constructor(
    private readonly calls: BatchCalls,
    private readonly socket: { fd: number; close(): Promise<void> },
    address: string,
    private offload: boolean,
  ) {
    const name = socketAddress(address);
    const bytes = Buffer.from(new ArrayBuffer(MEMORY_BYTES));
    this.memory = new DataView(bytes.buffer);
    this.memoryAddress = calls.addressOf(bytes);
    this.iovecsAddress = inHalves(this.memoryAddress + BigInt(IOVECS_START));
    for (let message = 0; message < BATCH_PACKETS; message++) {
      const at = message * MESSAGE.bytes;
      const nameAt = NAMES_START + message * NAME.bytes;
      const controlAt = CONTROLS_START + message * CONTROL.bytes;
      name.copy(bytes, nameAt);
      bytes.writeBigUInt64LE(this.memoryAddress + BigInt(nameAt), at);
      bytes.writeUInt32LE(name.length, at + MESSAGE.nameLength);
      bytes.writeBigUInt64LE(this.memoryAddress + BigInt(controlAt), at + MESSAGE.control);
      bytes.writeUInt32LE(CONTROL.length, controlAt);
      bytes.writeUInt32LE(SOL_UDP, controlAt + CONTROL.level);
      bytes.writeUInt32LE(UDP_SEGMENT, controlAt + CONTROL.type);
    }
  }

  send(batch: Batch): number {
    const messages = this.writeMessages(batch);
    try {
      return this.packetsAfter[this.calls.sendmmsg(this.socket.fd, this.memoryAddress, messages)];
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (isCongestion(code)) return 0;
      if (!this.offload || !OFFLOAD_REFUSALS.includes(code)) throw error;
      this.offload = false;
      return this.send(batch);
    }
  }

  close(): Promise<void> {
    return this.socket.close();
  }

  /** Returns how many there are. */
  private writeMessages(batch: Batch): number {
    const { memory } = this;
    if (batch.bytes !== this.packets) {
      this.packets = batch.bytes;
      this.packetsAddress = inHalves(this.calls.addressOf(batch.bytes));
    }
    for (let index = 0; index < batch.count; index++) {
      const at = IOVECS_START + index * IOVEC.bytes;
      this.writePointer(at, this.packetsAddress, batch.offsets[index]);
      memory.setUint32(at + IOVEC.length, batch.lengths[index], true);
    }
    let message = 0;
    for (let first = 0; first < batch.count; first = this.packetsAfter[++message]) {
      const packets = this.offload ? runLength(batch, first) : 1;
      const at = message * MESSAGE.bytes;
      this.writePointer(at + MESSAGE.iovec, this.iovecsAddress, first * IOVEC.bytes);
      memory.setUint32(at + MESSAGE.iovecCount, packets, true);
      memory.setUint32(at + MESSAGE.controlLength, packets > 1 ? CONTROL.bytes : 0, true);
      memory.setUint16(CONTROLS_START + message * CONTROL.bytes + CONTROL.segmentSize, batch.lengths[first], true);
      memory.setUint16(NAMES_START + message * NAME.bytes + NAME.port, batch.ports[first]);
      this.packetsAfter[message + 1] = first + packets;
    }
    return message;
  }

  private writePointer(at: number, { low, high }: Address, offset: number): void {
    this.memory.setUint32(at, low + offset, true);
    this.memory.setUint32(at + 4, low + offset > 0xffffffff ? high + 1 : high, true);
  }
}

/** A bigint for each packet would be an allocation. */
interface Address {
  low: number;
  high: number;
}

function inHalves(address: bigint): Address {
  return { low: Number(address & 0xffffffffn), high: Number(address >> 32n) };
}

/** The packets of a run have one port and one length, except that the last may be shorter. An empty one would vanish. */
function runLength({ lengths, ports, count }: Batch, first: number): number {
  const size = lengths[first];
  const end = Math.min(count, first + MOST_RUN_PACKETS, first + Math.floor(MOST_RUN_BYTES / size));
  let next = first + 1;
  while (
    next < end &&
    ports[next] === ports[first] &&
    lengths[next - 1] === size &&
    lengths[next] > 0 &&
    lengths[next] <= size
  )
    next++;
  return next - first;
}

/** struct sockaddr_in or sockaddr_in6, without its port. */
function socketAddress(address: string): Buffer {
  const bytes = addressBytes(address);
  const [family, length, addressAt] = bytes.length === 4 ? [AF_INET, 16, 4] : [AF_INET6, 28, 8];
  const name = Buffer.alloc(length);
  name.writeUInt16LE(family, 0);
  bytes.copy(name, addressAt);
  return name;
}
