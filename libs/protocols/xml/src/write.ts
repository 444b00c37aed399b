// Writes XML in which no text or attribute value can become markup.

type Value = string | number | boolean;
type Absent = undefined | null | false;

export interface XmlNode {
  name: string;
  attributes: Record<string, Value | undefined>;
  content: Value | (XmlNode | Absent)[];
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
/** Of the attributes that bmsc adds where a 3GPP schema admits any. */
export const OWN_NAMESPACE = 'urn:bmsc:extensions';

const ESCAPES: Record<string, string> = {
  '<': '&lt;',
  '>': '&gt;',
  '&': '&amp;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};
const MARKUP_OR_ILLEGAL = /[<>&"]|[^\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Names are written as given. Undefined attributes and absent children are left out. */
export function element(
  name: string,
  attributes: XmlNode['attributes'] = {},
  content: XmlNode['content'] = [],
): XmlNode {
  return { name, attributes, content };
}

/** A UTF-8 document, one element a line. A character that XML 1.0 cannot hold becomes U+FFFD. */
export function writeXml(root: XmlNode): string {
  return XML_DECLARATION + writeElement(root);
}

/** A piece of a document. */
export function writeElement({ name, attributes, content }: XmlNode): string {
  let tag = name;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) tag += ` ${key}="${escapeXml(value)}"`;
  }
  if (!Array.isArray(content)) return `<${tag}>${escapeXml(content)}</${name}>\n`;
  const children = content.map((child) => (child ? writeElement(child) : '')).join('');
  return children ? `<${tag}>\n${children}</${name}>\n` : `<${tag}/>\n`;
}

/** For a text, or an attribute value in double quotes. */
export function escapeXml(value: Value): string {
  return String(value).replace(MARKUP_OR_ILLEGAL, (character) => ESCAPES[character] ?? '\ufffd');
}
