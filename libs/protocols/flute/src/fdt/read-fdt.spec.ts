import { gzipSync } from 'node:zlib';
import { fdtText } from './fdt-text';
import { readFdt } from './read-fdt';

const XML = '<FDT-Instance Expires="1">\r\n<File TOI="1" Content-Location="caf\u00e9"/></FDT-Instance>';

describe('reading an FDT instance', () => {
  it.each([
    ['UTF-8 with a byte order mark', Buffer.from(`\ufeff${XML}`)],
    ['UTF-16', Buffer.from(`\ufeff${XML}`, 'utf16le')],
    ['declared Latin-1', Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${XML}`, 'latin1')],
    ['a terminating zero', Buffer.from(`${XML}\0`)],
    ['a namespace prefix', Buffer.from(XML.replace(/<(\/?)/g, '<$1fl:'))],
  ])('takes %s', (_name, bytes) => {
    expect(readFdt(fdtText(bytes, 0)).files).toMatchObject([{ toi: 1, contentLocation: 'caf\u00e9' }]);
  });

  it('lets a file inherit from the root, and override it', () => {
    const { files } = readFdt(
      `<FDT-Instance Expires="1" Content-Type="a/b" Content-Encoding="GZIP" FEC-OTI-Encoding-Symbol-Length="8">
         <File TOI="1" Content-Location="a"/>
         <File TOI="2" Content-Location="b" Content-Encoding="identity" FEC-OTI-Encoding-Symbol-Length="4"/>
       </FDT-Instance>`,
    );
    expect(files).toMatchObject([
      { contentType: 'a/b', contentEncoding: 'gzip', fec: { symbolSize: 8 } },
      { contentType: 'a/b', contentEncoding: undefined, fec: { symbolSize: 4 } },
    ]);
  });

  it.each([
    ['<max-stale>true</max-stale>', [true, undefined]],
    ['<max-stale/>', [true, undefined]],
    ['<max-stale>false</max-stale>', [undefined, undefined]],
    ['<no-cache/>', [undefined, true]],
    ['', [undefined, undefined]],
  ])('reads the caching directive %j', (directive, expected) => {
    const [file] = readFdt(XML.replace('/>', `><Cache-Control>${directive}</Cache-Control></File>`)).files;
    expect([file.maxStale, file.noCache]).toEqual(expected);
  });

  it('leaves out a bad entry, names its fault, and keeps the others', () => {
    const bad =
      '<File TOI="0" Content-Location="a"/><File TOI="2"/><File TOI="3" Content-Location="a" Content-Length="1,5"/>';
    expect(readFdt(XML.replace('<File', `${bad}<File`))).toMatchObject({
      files: [{ toi: 1 }],
      faults: [
        'File element 1: it needs a TOI of 1 or more',
        'File element 2: it has no Content-Location',
        'File element 3: Content-Length is "1,5", but must be a whole number',
      ],
    });
  });

  it.each([
    [XML.slice(0, -5), /not well formed/],
    ['<html/>', /root element is html/],
    [XML.replace('Expires="1"', ''), /no Expires/],
    [`<!DOCTYPE a [<!ENTITY b "c">]>${XML}`, /DOCTYPE/],
  ])('refuses %j', (xml, message) => expect(() => readFdt(xml)).toThrow(message));

  it('refuses a long value that every file would inherit', () => {
    const info = `FEC-OTI-Scheme-Specific-Info="${'A'.repeat(516)}"`;
    expect(() => readFdt(XML.replace('Expires', `${info} Expires`))).toThrow(/Info has more than 512 characters/);
  });

  it('does not expand a compressed instance without bound', () => {
    expect(() => fdtText(gzipSync(Buffer.alloc(9 << 20, ' ')), 3)).toThrow(/cannot be decompressed/);
  });
});
