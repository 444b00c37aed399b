// The rules of a Files session that span several fields.
import { checkFileList } from '../../files/file-list';
import { manifestUrlOf } from '../../mbs/rules';
import type { ListedFile } from '../../types/listed-file';
import { refuse } from '../../types/refusal';
import { checkNotFed } from '../push-mode';
import type { CurrentSession, NormalizedSession, TypeRules } from '../type-rules';

function normalizeFileList(
  { config, fileList: given }: NormalizedSession<'Files'>,
  current: CurrentSession<'Files'> | undefined,
): ListedFile[] | undefined {
  const hasManifest = manifestUrlOf(config) !== '';
  const manifest = config.mbs?.objectManifestUrl ? 'mbs.objectManifestUrl' : 'files.manifestUrl';
  if (config.mbs?.objectManifestUrl && config.manifestUrl) {
    throw refuse(manifest, 'takes the place of the file delivery manifest; give one of the two');
  }
  const modeChanged = current !== undefined && current.config.ingest !== config.ingest;
  if (modeChanged) checkNotFed('files.ingest', current);
  if (config.ingest === 'push') {
    if (hasManifest) throw refuse(manifest, 'needs the Pull mode');
    if (given?.length) throw refuse('files.list', 'is not used in Push mode; PUT the files below the push URL');
    return modeChanged ? [] : undefined;
  }
  if (hasManifest && given?.some((file) => !file.seenStatus)) {
    throw refuse('files.list', 'comes from the manifest while the session has one; give one of the two');
  }
  if (hasManifest) return undefined;
  if (given) checkFileList(given, (index, reason) => refuse(['files.list', index], reason));
  return given ?? (current && manifestUrlOf(current.config) ? [] : undefined);
}

export const FILES_RULES: TypeRules<'Files'> = {
  normalize: (wanted, current) => ({ config: wanted.config, fileList: normalizeFileList(wanted, current) }),
};
