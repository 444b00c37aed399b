// What a provider has chosen of a session, in the model's terms, where the spellings of one choice are the same.
import type { JsonObject, ListedFile, SessionConfig } from '@bmsc/model';
import type { Session } from '@bmsc/xmb-client';
import { readSessionRequest, sessionChange } from '@bmsc/xmb-format';

interface Choices {
  config: SessionConfig;
  files?: ListedFile[];
}

function changed(before: Choices | undefined, body: object): Choices {
  const request = readSessionRequest(body, { strict: true, replaces: false });
  const {
    config,
    startSeconds = before?.config.startSeconds,
    stopSeconds = before?.config.stopSeconds ?? null,
    fileList = before?.files,
  } = sessionChange({ config: before?.config, features: null }, request);
  return { config: { ...config, startSeconds: startSeconds ?? 0, stopSeconds }, files: fileList };
}

/** The choices that a PATCH with `body` would leave. What the BM-SC fills in or counts down does not differ. */
export function sessionChoices(session: Session, body: JsonObject): Choices {
  const shown = changed(undefined, session);
  const { config, files } = changed(shown, body);
  const hasBegun = session['session-start'] * 1000 <= Date.now();
  const chosenOf = (file: ListedFile, index: number): ListedFile => {
    const left = shown.files?.[index]?.repetitions;
    const wanted = file.repetitions ?? left;
    const hasCounted = hasBegun && left !== undefined && wanted !== undefined && left < wanted;
    return { ...file, sizeBytes: undefined, seenStatus: undefined, repetitions: hasCounted ? left : wanted };
  };
  // FEC as SDP may leave the redundancy to the BM-SC.
  const derived = config.fec.sdp && config.fec.sdp === shown.config.fec.sdp ? shown.config.fec : {};
  const { scheme = derived.scheme, redundancyPercent = derived.redundancyPercent } = config.fec;
  return { config: { ...config, fec: { ...config.fec, scheme, redundancyPercent } }, files: files?.map(chosenOf) };
}
