// Runs `bmsc inspect`.
import { createReadStream, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { AnnouncementError, type Bundle, looksLikeBundle, MAX_BUNDLE_BYTES, readBundle } from '@bmsc/announcement';
import { CaptureError } from '@bmsc/pcap';
import { inspectCapture } from '@bmsc/receiver';
import { printable } from '../terminal/text';
import { bundleText } from './bundle-text';
import { captureText } from './capture-text';

export async function inspect(file: string, { json = false }: { json?: boolean }): Promise<void> {
  try {
    await explainCapture(file, json);
  } catch (error) {
    // A pipe cannot be read a second time.
    if (!(error instanceof CaptureError && error.kind === 'not-a-capture' && statSync(file).isFile())) throw error;
    explainBundle(await loadBundle(file, error), json);
  }
}

async function explainCapture(file: string, json: boolean): Promise<void> {
  const summary = await inspectCapture(file);
  console.log(json ? JSON.stringify(summary, undefined, 2) : captureText(summary));
  if (summary.damage) throw new Error(summary.damage);
}

async function loadBundle(file: string, notACapture: CaptureError): Promise<Bundle> {
  // One byte past the limit is enough for the reader to refuse the file.
  const bytes = await buffer(createReadStream(file, { end: MAX_BUNDLE_BYTES }));
  if (bytes.length === 0) throw notACapture;
  try {
    return readBundle(bytes);
  } catch (error) {
    if (!(error instanceof AnnouncementError)) throw error;
    const opening = looksLikeBundle(bytes) ? `${file}:` : notACapture.message;
    throw new Error(`${opening} ${printable(error.message)}`, { cause: error });
  }
}

function explainBundle(bundle: Bundle, json: boolean): void {
  const fragments = bundle.fragments.map((fragment) => ({ ...fragment, body: undefined, bytes: fragment.body.length }));
  console.log(json ? JSON.stringify({ ...bundle, fragments }, undefined, 2) : bundleText(bundle));
  const isDamaged = fragments.some(
    ({ content }) => content.kind === 'damaged' || ('faults' in content && content.faults.length > 0),
  );
  if (isDamaged) throw new Error(`The announcement is damaged. ${printable(bundle.warnings[0])}`);
}
