import { formatTmgi, parseTmgi, tmgiFromDecimal, tmgiToDecimal } from './tmgi';

describe('TMGI', () => {
  it('gives the example of TS 26.517 6.2.2.2', () => {
    const tmgi = { mcc: '234', mnc: '15', serviceId: 0x70a886 };
    expect(formatTmgi(tmgi)).toBe('70A88632F451');
    expect(parseTmgi('70a88632f451')).toEqual(tmgi);
    expect(tmgiToDecimal('70A88632F451')).toBe('123869108302929');
    expect(tmgiFromDecimal('123869108302929')).toBe('70A88632F451');
  });

  it('keeps a third MNC digit and leading zeros', () => {
    const tmgi = { mcc: '310', mnc: '026', serviceId: 1 };
    expect(formatTmgi(tmgi)).toBe('000001136020');
    expect(parseTmgi('000001136020')).toEqual(tmgi);
  });

  it.each([
    [() => formatTmgi({ mcc: '23', mnc: '15', serviceId: 1 }), /MCC "23" must have 3 digits/],
    [() => formatTmgi({ mcc: '234', mnc: '1', serviceId: 1 }), /MNC "1" must have 2 or 3 digits/],
    [() => formatTmgi({ mcc: '234', mnc: '15', serviceId: 2 ** 24 }), /from 0 to 16777215/],
    [() => parseTmgi('70A886A2F451'), /12 hex digits/],
    [() => tmgiFromDecimal('281474976710656'), /below 2\^48/],
  ])('refuses a wrong value (%#)', (call, message) => expect(call).toThrow(message));
});
