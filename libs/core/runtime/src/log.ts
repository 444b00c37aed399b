// The log, on standard error: lines to read on a terminal, JSON elsewhere, and no secrets in either.
import { describeError } from '@bmsc/udp';
import { pino, type Logger } from 'pino';
import { jsonLine, readableLines, type LogRecord } from './logging/lines';
import { redactorOf } from './logging/redaction';
import { currentRequestId } from './logging/request-context';
import type { Settings } from './settings';

export { describeError };
export type Log = Logger;

/** A reader that stalls must not stop the broadcast. Beyond this much unread text, lines are dropped. */
const MAX_UNREAD_BYTES = 4 * 2 ** 20;

/** Only these, because a failed query's error holds its parameters, and PostgreSQL's detail the whole row. */
function errorFields(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error), stack: String(error) };
  const { name, code, stack, cause } = error as NodeJS.ErrnoException;
  return { type: name, message: describeError(error), code, stack, cause: cause && describeError(cause) };
}

/** Nor must a reader that has gone. */
const goOn = (): void => undefined;

export function createLog(
  settings: Pick<Settings, 'logLevel'> & Partial<Settings>,
  stream: NodeJS.WriteStream = process.stderr,
): Log {
  const redact = redactorOf(settings);
  const format = stream.isTTY ? readableLines : jsonLine;
  let dropped = 0;
  const write = (json: string): void => {
    if (stream.writableLength > MAX_UNREAD_BYTES) return void dropped++;
    const record = JSON.parse(json, (_, value: unknown) =>
      typeof value === 'string' ? redact(value) : value,
    ) as LogRecord;
    if (dropped > 0)
      stream.write(
        format({
          level: 'warn',
          time: record.time,
          msg: `${dropped} lines were dropped, because the log was not read`,
        }),
      );
    dropped = 0;
    stream.write(format(record));
  };
  stream.off('error', goOn).on('error', goOn);
  return pino(
    {
      level: settings.logLevel,
      base: null,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: errorFields },
      mixin: () => ({ requestId: currentRequestId() }),
    },
    { write },
  );
}
