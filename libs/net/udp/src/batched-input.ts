// Reads many datagrams with one recvmmsg(2). With UDP_GRO, the kernel hands over a run of them as one message.
import { addressFromBytes, type Endpoint } from './endpoint';
import { checked, loadBatchCalls, loadKoffi, SOL_UDP } from './libc';

/**
 * Takes the datagrams that lie end to end in `bytes` from `start` to `end`, which is valid during the call only. Each
 * has `datagramBytes`, but the last may be shorter. An empty datagram comes alone.
 */
export type DatagramSink = (bytes: Buffer, start: number, end: number, datagramBytes: number, source: Endpoint) => void;

export interface ReceiveCalls {
  /** The number of messages, without waiting. Throws the system's error. */
  recvmmsg(fd: number, messages: bigint, count: number): number;
  /** Blocks the thread until there is something to read, or the time is up. */
  poll(fd: number, timeoutMs: number): void;
  /** A kernel without UDP_GRO goes on giving single datagrams. */
  askForRuns(fd: number): void;
  addressOf(memory: Buffer): bigint;
}

const MESSAGES = 64;
/** Holds any datagram or run. Only the pages that one fills are touched, and the 64 more spread them over the cache. */
const SLOT_BYTES = 65536 + 64;

// In words of 32 bits: struct mmsghdr, and the iovec, sockaddr and cmsghdr that each one points to.
const HEADER = { words: 16, name: 0, nameLength: 2, iovec: 4, iovecs: 6, control: 8, controlLength: 10, length: 14 };
const DETAIL = { words: 20, iovec: 0, capacity: 2, name: 4, control: 12, runDatagramBytes: 16 };
const NAME_BYTES = 28;
const CONTROL_BYTES = 24;
const DETAILS_AT = MESSAGES * HEADER.words;
const SLOTS_AT = 4 * MESSAGES * (HEADER.words + DETAIL.words);
/** Where the address lies in struct sockaddr_in and sockaddr_in6, in words. */
const ADDRESS = { 4: { at: 1, words: 1 }, 6: { at: 2, words: 4 } };
/** Where the port lies in both, in bytes. */
const PORT_AT = 2;

const UDP_GRO = 104;
const MSG_DONTWAIT = 0x40;
const POLLIN = 1;

/** Rejects where the system has no such calls. */
export async function loadReceiveCalls(): Promise<ReceiveCalls> {
  const batchCalls = await loadBatchCalls();
  const koffi = await loadKoffi();
  const libc = koffi.load(null);
  const recvmmsg = libc.func('int recvmmsg(int, void *, unsigned int, int, void *)');
  const poll = libc.func('int poll(void *, unsigned long, int)');
  const setsockopt = libc.func('int setsockopt(int, int, int, void *, unsigned int)');
  const { EAGAIN, EINTR } = koffi.os.errno;
  const pollfd = Int32Array.of(0, POLLIN);
  return {
    recvmmsg(fd, messages, count) {
      const result = recvmmsg(fd, messages, count, MSG_DONTWAIT, null) as number;
      return result < 0 && [EAGAIN, EINTR].includes(koffi.errno()) ? 0 : checked(koffi, result);
    },
    poll(fd, timeoutMs) {
      pollfd[0] = fd;
      poll(pollfd, 1, timeoutMs);
    },
    askForRuns: (fd) => void setsockopt(fd, SOL_UDP, UDP_GRO, Int32Array.of(1), 4),
    addressOf: (memory) => batchCalls.addressOf(memory),
  };
}

export class BatchedInput {
  /** An ArrayBuffer of its own lies off the heap, and never moves. */
  private readonly memory = Buffer.from(new ArrayBuffer(SLOTS_AT + MESSAGES * SLOT_BYTES));
  private readonly words = new Int32Array(this.memory.buffer, 0, SLOTS_AT / 4);
  private readonly memoryAddress: bigint;
  private readonly sourceWords: Int32Array;
  private source: Endpoint = { address: '', port: 0 };

  constructor(
    private readonly calls: ReceiveCalls,
    private readonly fd: number,
    private readonly family: 4 | 6,
  ) {
    this.memoryAddress = calls.addressOf(this.memory);
    this.sourceWords = new Int32Array(ADDRESS[family].words);
    const point = (word: number, toByte: number): unknown =>
      this.memory.writeBigUInt64LE(this.memoryAddress + BigInt(toByte), 4 * word);
    for (let index = 0; index < MESSAGES; index++) {
      const header = index * HEADER.words;
      const detail = DETAILS_AT + index * DETAIL.words;
      for (const field of ['name', 'iovec', 'control'] as const)
        point(header + HEADER[field], 4 * (detail + DETAIL[field]));
      point(detail + DETAIL.iovec, SLOTS_AT + index * SLOT_BYTES);
      this.words[detail + DETAIL.capacity] = SLOT_BYTES;
      this.words[header + HEADER.nameLength] = NAME_BYTES;
      this.words[header + HEADER.iovecs] = 1;
      this.words[header + HEADER.controlLength] = CONTROL_BYTES;
    }
    calls.askForRuns(fd);
  }

  /** Says how much of one call's room was used. */
  read(sink: DatagramSink): 'none' | 'some' | 'all' {
    const { words } = this;
    const count = this.calls.recvmmsg(this.fd, this.memoryAddress, MESSAGES);
    for (let index = 0; index < count; index++) {
      const header = index * HEADER.words;
      const detail = DETAILS_AT + index * DETAIL.words;
      const length = words[header + HEADER.length];
      // UDP_GRO is the only control message that was asked for.
      const datagramBytes = words[header + HEADER.controlLength] > 0 ? words[detail + DETAIL.runDatagramBytes] : length;
      words[header + HEADER.controlLength] = CONTROL_BYTES;
      const start = SLOTS_AT + index * SLOT_BYTES;
      sink(this.memory, start, start + length, datagramBytes, this.sourceAt(detail + DETAIL.name));
    }
    if (count === 0) return 'none';
    return count < MESSAGES ? 'some' : 'all';
  }

  wait(timeoutMs: number): void {
    this.calls.poll(this.fd, timeoutMs);
  }

  /** The address is put into words only when the sender differs from the last. */
  private sourceAt(name: number): Endpoint {
    const { sourceWords, words } = this;
    const port = this.memory.readUInt16BE(4 * name + PORT_AT);
    let same = this.source.address !== '' && this.source.port === port;
    for (let word = 0, at = name + ADDRESS[this.family].at; word < sourceWords.length; word++, at++) {
      same &&= sourceWords[word] === words[at];
      sourceWords[word] = words[at];
    }
    if (!same) this.source = { address: addressFromBytes(new Uint8Array(sourceWords.buffer)), port };
    return this.source;
  }
}
