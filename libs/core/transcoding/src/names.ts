// The URLs under which the results of a file's conversion go on air. None of them is ever a path on disk.
import { targetOf, type Transcode } from './options';

export const NAME_PLACEHOLDER = '{name}';

/** The folder, the last segment and the query. */
function partsOf(location: string): string[] {
  const withPath = location.replace(/^[^/?#]*\/\/[^/?#]*(?=[?#]|$)/, '$&/');
  return /^([^?#]*\/|[^?#]*:|)([^?#]*)(.*)$/s.exec(withPath)?.slice(1) ?? [];
}

const stemOf = (location: string): string => partsOf(location)[1].replace(/(?<=.)\.[^.]*$/, '');

/** The last segment of the output's URL, percent-encoded. */
export function outputSegment(location: string, options: Transcode): string {
  const name = options['output-name'] ?? `${NAME_PLACEHOLDER}.${targetOf(options, 'file').format.extension}`;
  return name.split(NAME_PLACEHOLDER).map(encodeURIComponent).join(stemOf(location));
}

/** Keeps the folder and the query, which may be all that tells two files apart. */
export function withSegment(location: string, segment: string): string {
  const [folder, , query] = partsOf(location);
  return folder + segment + query;
}

export const outputLocation = (location: string, options: Transcode): string =>
  withSegment(location, outputSegment(location, options));

/** The last segment for a thumbnail or a sidecar: the output's, with `ending` in place of its extension. */
export const companionSegment = (location: string, options: Transcode, ending: string): string =>
  stemOf(outputLocation(location, options)) + ending;
