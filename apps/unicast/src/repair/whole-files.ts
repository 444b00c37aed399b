// The answer that holds complete files, each as it was on air (TS 26.346 9.3.7.4).
import { randomUUID } from 'node:crypto';
import type { AiredObjectRow } from '@bmsc/store';
import { essenceOf } from '@bmsc/xml';
import { sectionOf, type Answer } from './answer';

const oneLine = (text: string): string => text.replace(/\p{Cc}/gu, encodeURIComponent);

function partHead({ location, contentType, contentEncoding, md5, oti }: AiredObjectRow): string {
  const lines = [
    `Content-Location: ${location}`,
    `Content-Type: ${contentType}`,
    ...(contentEncoding ? [`Content-Encoding: ${contentEncoding}`] : []),
    `Content-Length: ${oti.transferLength}`,
    `Content-MD5: ${md5}`,
  ];
  return lines.map((line) => `${oneLine(line)}\r\n`).join('');
}

export function wholeFilesAnswer(objects: AiredObjectRow[]): Answer {
  const boundary = randomUUID();
  const sections = objects.map((object, index) =>
    sectionOf(object, [
      Buffer.from(`--${boundary}\r\n${partHead(object)}\r\n`),
      { start: 0, end: object.oti.transferLength - 1 },
      Buffer.from(index < objects.length - 1 ? '\r\n' : `\r\n--${boundary}--\r\n`),
    ]),
  );
  // RFC 2387 3.1 asks for the type of the first part.
  const type = essenceOf(objects[0].contentType) || 'application/octet-stream';
  return {
    status: 200,
    headers: { 'Content-Type': `multipart/related; boundary=${boundary}; type="${type}"` },
    sections,
  };
}
