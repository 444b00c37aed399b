// Where decoded blocks go. The first touch of fresh memory can cost as much as the decoding does.

/** Gives exactly `length` bytes, which may hold anything. */
export type BlockMemory = (length: number) => Uint8Array;

export const freshMemory: BlockMemory = (length) => new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);

/** For a caller that is done with each block before the next is decoded. It holds the largest block so far. */
export function reusedMemory(): BlockMemory {
  let bytes = freshMemory(0);
  return (length) => {
    if (bytes.length < length) bytes = freshMemory(length);
    return bytes.subarray(0, length);
  };
}
