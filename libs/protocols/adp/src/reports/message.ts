// The body of a reception report request: one report, or that and a player's as multipart (TS 26.346 9.4.8.3).
import { createHash } from 'node:crypto';
import { DASH_QOE_REPORT_TYPE } from './dash-qoe';
import { RECEPTION_REPORT_TYPE } from './reception';

export function writeReportMessage(reception: string, dashReports: string[]): { type: string; body: string } {
  if (dashReports.length === 0) return { type: RECEPTION_REPORT_TYPE, body: reception };
  const parts = [
    `Content-Type: ${RECEPTION_REPORT_TYPE}\r\n\r\n${reception}`,
    ...dashReports.map((report) => `Content-Type: ${DASH_QOE_REPORT_TYPE}; charset=utf-8\r\n\r\n${report}`),
  ];
  // No part can hold its own hash.
  const boundary = createHash('sha1').update(parts.join('')).digest('hex');
  const body = `${parts.map((part) => `--${boundary}\r\n${part}\r\n`).join('')}--${boundary}--\r\n`;
  return { type: `multipart/mixed; boundary=${boundary}`, body };
}
