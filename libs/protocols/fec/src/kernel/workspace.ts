// Lends WebAssembly memory to one source block at a time, with the kernel that works on it.
import { KERNEL_BASE64 } from './binary.generated';

const PAGE_BYTES = 65536;
const STRIPE_BYTES = 128;

/** Released workspaces wait for the next block within these bounds; past them, the oldest go to the collector. */
const MAX_IDLE = 16;
const MAX_IDLE_BYTES = 64 * 2 ** 20;

interface Kernel {
  memory: WebAssembly.Memory;
  run(operations: number, end: number, stride: number): void;
  copyPieces(
    target: number,
    targetStep: number,
    source: number,
    sourceStep: number,
    bytes: number,
    count: number,
  ): void;
}

const compiled = new WebAssembly.Module(Buffer.from(KERNEL_BASE64, 'base64'));
const idle: Workspace[] = [];

/** The distance between the slots that hold symbols of this size. */
export function strideFor(symbolSize: number): number {
  return Math.ceil(symbolSize / STRIPE_BYTES) * STRIPE_BYTES;
}

/** Each workspace has a memory of its own, which grows only between loans: a view stays valid for a whole loan. */
export class Workspace {
  readonly kernel = new WebAssembly.Instance(compiled).exports as unknown as Kernel;
  bytes = new Uint8Array(0);
  words = new Int32Array(0);

  private constructor() {}

  /** Lends at least `size` bytes, which may hold the data of an earlier block. */
  static borrow(size: number): Workspace {
    const misfit = ({ bytes }: Workspace): number => Math.abs(bytes.length - size);
    const nearest = idle
      .filter(({ bytes }) => bytes.length <= 4 * size + PAGE_BYTES)
      .sort((a, b) => misfit(a) - misfit(b))
      .at(0);
    if (nearest) idle.splice(idle.indexOf(nearest), 1);
    const workspace = nearest ?? new Workspace();
    if (workspace.bytes.length < size) workspace.grow(size);
    return workspace;
  }

  giveBack(): void {
    idle.push(this);
    const idleBytes = (): number => idle.reduce((sum, { bytes }) => sum + bytes.length, 0);
    while (idle.length > MAX_IDLE || idleBytes() > MAX_IDLE_BYTES) idle.shift();
  }

  /** Copies the operations to the byte address `at`, and runs them over the slots. */
  run(operations: Int32Array, at: number, stride: number): void {
    this.words.set(operations, at / 4);
    this.kernel.run(at, at + operations.byteLength, stride);
  }

  private grow(size: number): void {
    const { memory } = this.kernel;
    memory.grow(Math.max(0, Math.ceil((size - memory.buffer.byteLength) / PAGE_BYTES)));
    this.bytes = new Uint8Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
  }
}
