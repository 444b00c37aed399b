import { element, readXml, writeXml } from '.';

describe('readXml', () => {
  it('drops prefixes and resolves references once', () => {
    const root = readXml(
      `<p:a xmlns:p="urn:x" p:k="&amp;lt;&#x41;&#066;\n"><!-- <!DOCTYPE --><b> 007 <![CDATA[&lt;]]></b></p:a>`,
    );
    expect([root.name, [...root.attributes]]).toEqual(['a', [['k', '&lt;AB ']]]);
    expect(root.children.map(({ name, text }) => [name, text])).toEqual([['b', ' 007 &lt;']]);
  });

  it('joins the references to a surrogate pair, and replaces half of one', () => {
    const root = readXml('<a k="&#xD800;x">&#xD83D;&#xDCE1;&#xDC00;</a>');
    expect([root.attributes.get('k'), root.text]).toEqual(['\ufffdx', '📡\ufffd']);
  });

  const declared = (encoding: string, text = 'Köln') => `<?xml version="1.0" encoding="${encoding}"?><a>${text}</a>`;
  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${declared('UTF-8')}`), 'Köln'],
    ['UTF-16LE', Buffer.from(`\ufeff${declared('UTF-16')}`, 'utf16le'), 'Köln'],
    ['UTF-16BE', Buffer.from(`\ufeff${declared('UTF-16')}`, 'utf16le').swap16(), 'Köln'],
    ['UTF-8 that still declares UTF-16', Buffer.from(declared('UTF-16')), 'Köln'],
    ['Latin-1', Buffer.from(declared('ISO-8859-1'), 'latin1'), 'Köln'],
    ['windows-1252', Buffer.from(declared('windows-1252', '\x80'), 'latin1'), '€'],
  ])('reads %s', (_, bytes, text) => expect(readXml(bytes).text).toBe(text));

  it.each([
    ['<!DOCTYPE a [<!ENTITY x "y">]><a>&x;</a>', /DOCTYPE or declares entities/],
    ['<a>&constructor;</a>', /undefined entity &constructor;/],
    ['<a>'.repeat(400_000), /nested more than 32/],
    [`<a>${'<b/>'.repeat(500_000)}</a>`, /more than 500000 tags/],
    ['<a>\n<b></a>', /not well formed at line 2/],
    ['<a/><a/>', /root/],
    ['', /not well formed/],
    [Buffer.from('<a>Köln</a>', 'latin1'), /not valid UTF-8/],
    [Buffer.from(declared('UTF-16'), 'utf16le').swap16(), /not valid UTF-8/],
    [Buffer.from('\ufeff<a>\ud800</a>', 'utf16le'), /not valid UTF-16LE/],
    [Buffer.from(declared('klingon')), /"klingon" is unknown/],
  ])('refuses a bad document and says why (%#)', (source, message) => expect(() => readXml(source)).toThrow(message));
});

describe('writeXml', () => {
  it('keeps text as text', () => {
    const text = '</a>&"\r\n\t😀';
    const xml = writeXml(element('a', { k: text, absent: undefined }, [false, element('b', {}, `${text}\0\ud800`)]));
    const escaped = '&lt;/a&gt;&amp;&quot;&#13;&#10;&#9;😀';
    expect(xml).toContain(`<a k="${escaped}">\n<b>${escaped}\ufffd\ufffd</b>\n</a>`);
    expect(readXml(xml).attributes.get('k')).toBe(text);
  });
});
