// The rules of a Files session that span several properties.
import { checkFileList, type FileEntry } from '../../files/file-list';
import { manifestUrlOf } from '../../mbs/rules';
import { invalid } from '../../problem';
import { checkNotFed } from '../push-mode';
import type { PropertiesOf } from '../session';
import type { CurrentSession, TypeRules } from '../type-rules';

function settleFileList(
  properties: PropertiesOf<'Files'>,
  given: FileEntry[] | undefined,
  current: CurrentSession<'Files'> | undefined,
): FileEntry[] | undefined {
  const name = 'file-session.file-list';
  const before = current?.properties['file-session'];
  const files = properties['file-session'];
  const manifestUrl = manifestUrlOf(properties);
  const ofObjects = properties['x-bmsc'].mbs?.['object-manifest-url'] !== undefined;
  const manifest = ofObjects ? 'x-bmsc.mbs.object-manifest-url' : 'file-session.file-delivery-manifest-url';
  if (ofObjects && files['file-delivery-manifest-url']) {
    throw invalid(manifest, 'takes the place of file-delivery-manifest-url; give one of the two');
  }
  const modeChanged = before !== undefined && before['ingest-mode'] !== files['ingest-mode'];
  if (current && modeChanged) checkNotFed('file-session.ingest-mode', current);
  if (files['ingest-mode'] === 'Push') {
    if (manifestUrl) throw invalid(manifest, 'needs ingest-mode "Pull"');
    if (given?.length) throw invalid(name, 'is not used with ingest-mode "Push"; PUT the files below push-url');
    return modeChanged ? [] : undefined;
  }
  if (manifestUrl && given?.some((entry) => !entry['file-status'])) {
    throw invalid(name, `comes from the manifest while ${manifest.split('.').at(-1)} is set; give one of the two`);
  }
  if (manifestUrl) return undefined;
  if (given) checkFileList(given, name);
  return given ?? (current && manifestUrlOf(current.properties) ? [] : undefined);
}

export const FILES_RULES: TypeRules<'Files'> = {
  settle(given, current) {
    if (given['max-delay'] !== -1) {
      throw invalid('max-delay', 'a delay bound is not supported for Files sessions; leave it at -1');
    }
    const { 'file-list': list, ...section } = given['file-session'];
    const properties = { ...given, 'file-session': section };
    return { properties, fileList: settleFileList(properties, list === null ? [] : list, current) };
  },

  features({ properties: { 'file-session': files, 'x-bmsc': own }, fileList }) {
    return [
      ['FilePush', 'file-session.ingest-mode', files['ingest-mode'] === 'Push'],
      ['FilePull', 'x-bmsc.mbs.object-manifest-url', own.mbs?.['object-manifest-url']],
      ['FilePull', 'file-session.file-list', fileList?.length],
      ['FilePull', 'file-session.file-delivery-manifest-url', files['file-delivery-manifest-url']],
    ];
  },
};
