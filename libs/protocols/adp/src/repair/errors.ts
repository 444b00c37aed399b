// The errors of a file repair server, and their plain-text bodies (TS 26.346 9.3.7.1).
import { quote } from '@bmsc/xml';
import { ProcedureError } from '../error';

/** The start of the text of a 400 answer. */
const REPAIR_ERRORS = {
  fileNotFound: '0001 File not found',
  md5NotValid: '0002 Content-MD5 not valid',
  outOfRange: '0003 SBN or ESI out of range',
  serviceNotFound: '0004 ServiceId not found',
  instanceNotFound: '0005 fdtInstanceId not found',
  groupNotFound: '0006 fdtGroupId not found',
} as const;
type RepairErrorKind = keyof typeof REPAIR_ERRORS;

/** One that the standard has a number for. */
export class RepairError extends ProcedureError {
  constructor(
    readonly kind: RepairErrorKind,
    detail: string,
  ) {
    super(`${REPAIR_ERRORS[kind]}: ${detail}`);
  }
}

/** It is answered with 501, so that later releases can add arguments. */
export class UnknownArgumentError extends ProcedureError {
  constructor(argument: string) {
    super(
      `The argument ${quote(argument)} is not known; ask with fileURI or serviceId, and what TS 26.346 adds to them`,
    );
  }
}

/** One line of ASCII that starts with four digits. An error without a number of its own takes its HTTP status. */
export function writeRepairError(error: Error, status: number): string {
  const line = error instanceof RepairError ? error.message : `0${status} ${error.message}`;
  return `${line.replace(/[^ -~]+/g, (other) => Buffer.from(other).toString('hex').toUpperCase().replace(/../g, '%$&'))}\r\n`;
}

/** Knows an error by its four digits, whatever words a server puts after them. */
export function readRepairError(line: string): RepairErrorKind | undefined {
  const code = /\b\d{4}\b/.exec(line)?.[0];
  return (Object.keys(REPAIR_ERRORS) as RepairErrorKind[]).find((name) => REPAIR_ERRORS[name].slice(0, 4) === code);
}
