// Finds tags and attributes in the text of an MPD, for edits that leave the rest of it alone.

/** Comments, CDATA and processing instructions are matched so that they are passed over. */
export const MARKUP =
  /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>|<(\/?)(?:[^\s<>/:]*:)?([^\s<>/]*)(?=[\s>/])((?:"[^"]*"|'[^']*'|[^"'>])*)>/g;

/** Gives the name, and the value with its quotes. */
export const ATTRIBUTE = /(?<=\s)([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g;

export const URL_ATTRIBUTES = ['media', 'initialization', 'sourceURL', 'index'];

/** The text must be well formed, and elements of that name not nested. */
export function cut(text: string, name: string, unwanted: (startTag: string, element: string) => boolean): string {
  let kept = '';
  let from = 0;
  let start: RegExpExecArray | undefined;
  for (const tag of text.matchAll(MARKUP)) {
    if (tag[2] !== name) continue;
    if (!tag[1]) start = tag;
    if (!start || !(tag[1] || tag[3].endsWith('/'))) continue;
    const end = tag.index + tag[0].length;
    if (start.index < from || !unwanted(start[0].replace(/\/?>$/, '/>'), text.slice(start.index, end))) continue;
    kept += text.slice(from, start.index);
    from = end;
  }
  return kept + text.slice(from);
}
