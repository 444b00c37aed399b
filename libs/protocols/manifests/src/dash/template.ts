// The URL templates of ISO/IEC 23009-1 5.3.9.4.4.
import { ManifestError, quote, unsupported } from '../error';
import { plainUrl, resolveUrl } from '../url';

export type TemplateValues = Record<string, string | bigint | undefined>;

/** Stands for a number or a time while a template goes through the URL parser. */
const MARK = '0bmsc0mark0';

export function fillTemplate(template: string, values: TemplateValues): string {
  if (template.split('$').length % 2 === 0) throw new ManifestError(`the template ${quote(template)} has a lone $`);
  return template.replace(/\$([^$]*)\$/g, (whole, inner: string) => {
    if (inner === '') return '$';
    const [, name = '', width = '0'] = /^(\w+)(?:%0?(\d{1,2})?[diu])?$/.exec(inner) ?? [];
    const value = Object.hasOwn(values, name) ? values[name] : undefined;
    if (value === undefined) throw unsupported(`${whole.slice(0, 40)} in the template ${quote(template)}`);
    return value === MARK ? MARK : String(value).padStart(Number(width), '0');
  });
}

/** What all of a template's URLs start with, and a test for them. */
export function patternOf(
  template: string,
  values: TemplateValues,
  base: string,
): { prefix: string; has: (url: string) => boolean } {
  const marked = resolveUrl(fillTemplate(template, { ...values, Number: MARK, Time: MARK }), base);
  if (!marked.includes(MARK)) throw new ManifestError(`the template ${quote(template)} needs $Number$ or $Time$`);
  const digitsOut = (text: string): string => text.replace(/\d+/g, '0');
  const parts = plainUrl(marked).split(MARK);
  const shape = digitsOut(parts.join('0'));
  const has = (url: string): boolean => {
    const plain = plainUrl(url);
    let at = 0;
    for (const part of parts.slice(0, -1)) at = at < 0 ? at : plain.indexOf(part, at);
    return (
      at >= 0 && plain.startsWith(parts[0]) && plain.endsWith(parts[parts.length - 1]) && digitsOut(plain) === shape
    );
  };
  return { prefix: marked.slice(0, marked.indexOf(MARK)), has };
}
