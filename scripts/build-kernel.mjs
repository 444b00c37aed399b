// Compiles the FEC kernel to WebAssembly SIMD and embeds it in a source file, so that libs/protocols/fec never reads a disk.
import { mkdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

let binary;
const { error } = await asc.main(
  'libs/protocols/fec/assembly/index.ts -O3 --noAssert --runtime stub --enable simd --use abort= --outFile kernel.wasm'.split(
    ' ',
  ),
  { stderr: process.stderr, writeFile: (_name, contents) => void (binary = contents) },
);
if (error) throw error;

mkdirSync('libs/protocols/fec/src/kernel', { recursive: true });
writeFileSync(
  'libs/protocols/fec/src/kernel/binary.generated.ts',
  `export const KERNEL_BASE64: string =\n  '${Buffer.from(binary).toString('base64')}';\n`,
);
