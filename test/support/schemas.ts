// Checks a document against one of the 3GPP schemas, with xmllint.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { SHARED } from './needs';

/**
 * Our copy of the USD schema has `r16:ROMSvcRfParams` in the delivery method, with an empty `Frequency`. TS 26.346 J.1
 * has it after the service's third delimiter, and 11.2.1.2 gives it the EARFCN. One that stands so is moved for the check.
 */
function withRadioAsInOurCopy(usd: string) {
  const radio = /<r16:ROMSvcRfParams>[^]*<\/r16:ROMSvcRfParams>/.exec(usd);
  if (!radio) return usd;
  const [before, after] = [usd.slice(0, radio.index), usd.slice(radio.index + radio[0].length)];
  const delimiters = before.split('</deliveryMethod>').at(-1)!.split('<sv:delimiter>').length - 1;
  if (delimiters !== 3) throw new Error(`r16:ROMSvcRfParams follows ${delimiters} of the service's delimiters.`);
  const emptied = radio[0].replace(/>\d+<\/r16:Frequency>/g, '/>');
  return before.replace(/<bmsc:otherSession |<\/deliveryMethod>/, (next) => emptied + next) + after;
}

/** `schema` lies below `specs/xsd`. Throws what xmllint says. */
export function validate(schema: string, input: Buffer | string) {
  execFileSync('xmllint', ['--nonet', '--noout', '--schema', join(SHARED, 'specs/xsd', schema), '-'], {
    input: schema.endsWith('USD-schema-main.xsd') ? withRadioAsInOurCopy(String(input)) : input,
    stdio: 'pipe',
  });
}
