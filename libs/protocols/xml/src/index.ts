// XML that is safe to read from strangers and to write with their text in it.
export { decodeText, decodeXml, hasByteOrderMark, previewText, wellFormed } from './decode';
export { quote, XmlError } from './error';
export { charsetOf, essenceOf, parseMediaType } from './media-type';
export { readXml, type XmlElement } from './read';
export * from './values';
export { element, escapeXml, OWN_NAMESPACE, writeElement, writeXml, XML_DECLARATION, type XmlNode } from './write';
