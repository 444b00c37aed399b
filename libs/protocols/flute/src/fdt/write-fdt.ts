// Writes an FDT instance that is valid against the schema of TS 26.346 7.2.10.1.
import { element, OWN_NAMESPACE, writeXml, type XmlNode } from '@bmsc/xml';
import type { Fdt, FdtFile, ObjectTimes } from './fdt';

const NAMESPACES = {
  xmlns: 'urn:IETF:metadata:2005:FLUTE:FDT',
  'xmlns:sv': 'urn:3gpp:metadata:2009:MBMS:schemaVersion',
};
/** The clause asks for 4, although the schema that it prints calls itself 3. */
const SCHEMA_VERSION = element('sv:schemaVersion', {}, 4);
const DELIMITER = element('sv:delimiter', {}, 0);

const RELEASE_7 = 'urn:3GPP:metadata:2007:MBMS:FLUTE:FDT';
const RELEASE_12 = 'urn:3GPP:metadata:2012:MBMS:FLUTE:FDT';

function alternates(rank: 1 | 2, uris: string[] = []): XmlNode | false {
  const locations = uris.map((uri) => element('mbms2012:Alternate-Content-Location', {}, uri));
  return uris.length > 0 && element(`mbms2012:Alternate-Content-Location-${rank}`, {}, locations);
}

function cacheDirective({ noCache, cacheExpiresNtp }: ObjectTimes): XmlNode | false {
  if (noCache) return element('mbms2007:no-cache', {}, true);
  return cacheExpiresNtp !== undefined && element('mbms2007:Expires', {}, cacheExpiresNtp);
}

function fileElement({ fec, ...file }: FdtFile): XmlNode {
  const attributes = {
    TOI: file.toi,
    'Content-Location': file.contentLocation,
    'Content-Length': file.contentLength,
    'Transfer-Length': file.transferLength,
    'Content-Type': file.contentType,
    'Content-Encoding': file.contentEncoding,
    'Content-MD5': file.contentMd5,
    'FEC-OTI-FEC-Encoding-ID': fec.encodingId,
    'FEC-OTI-Maximum-Source-Block-Length': fec.maxBlockSymbols,
    'FEC-OTI-Encoding-Symbol-Length': fec.symbolSize,
    'FEC-OTI-Max-Number-of-Encoding-Symbols': fec.maxEncodingSymbols,
    'FEC-OTI-Scheme-Specific-Info': fec.schemeInfo && Buffer.from(fec.schemeInfo).toString('base64'),
    Expires: file.expiresNtp,
    'mbms2012:File-ETag': file.etag,
    'bmsc:Unicast-Availability': file.unicastAvailable || undefined,
  };
  const servers = [alternates(1, file.byteRangeUris), alternates(2, file.backupByteRangeUris)];
  const directive = cacheDirective(file);
  const caching = directive && element('mbms2007:Cache-Control', {}, [directive]);
  const groups = (file.groups ?? []).map((group) => element('Group', {}, group));
  return element('File', attributes, [caching, DELIMITER, ...servers, DELIMITER, ...groups]);
}

export function writeFdt({ expiresNtp, files }: Fdt): string {
  const content = [...files.map(fileElement), SCHEMA_VERSION, DELIMITER];
  const extensions = {
    'xmlns:mbms2007': files.some(cacheDirective) ? RELEASE_7 : undefined,
    'xmlns:mbms2012': files.some((file) => file.etag ?? file.byteRangeUris ?? file.backupByteRangeUris)
      ? RELEASE_12
      : undefined,
    'xmlns:bmsc': files.some((file) => file.unicastAvailable) ? OWN_NAMESPACE : undefined,
  };
  return writeXml(element('FDT-Instance', { ...NAMESPACES, ...extensions, Expires: expiresNtp }, content));
}
