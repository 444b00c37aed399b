// Lays out the summary of a capture for a person to read.
import type { CaptureSummary, FileSummary, SessionSummary } from '@bmsc/receiver';
import { SCHEME_NAMES } from '../terminal/scheme-names';
import { counted, formatBytes, printable } from '../terminal/text';

function fecText({ fec }: FileSummary): string | undefined {
  if (!fec?.transferLength) return undefined;
  const { scheme, transferLength, symbolSize, sourceBlocks, subBlocks } = fec;
  const symbols = `${counted(Math.ceil(transferLength / symbolSize), 'symbol')} of ${symbolSize} bytes`;
  const cut = subBlocks > 1 ? ` of ${subBlocks} sub-blocks` : '';
  return `${SCHEME_NAMES[scheme]}, ${symbols} in ${counted(sourceBlocks, 'block')}${cut}`;
}

function fileLines(file: FileSummary): string[] {
  const { toi, location, status, reason, contentLength, contentType, contentEncoding } = file;
  const size = contentLength === undefined ? undefined : formatBytes(contentLength);
  const details = [size, contentType, contentEncoding, fecText(file)].filter((detail) => detail !== undefined);
  return [`  TOI ${toi}  ${location}  ${status}${reason ? `: ${reason}` : ''}`, `    ${details.join(', ')}`];
}

function sessionLines(session: SessionSummary): string[] {
  const { source, destination, tsi, fluteVersion, packets, bytes, durationMs, unlistedFiles } = session;
  const version = fluteVersion === undefined ? '' : `, FLUTE version ${fluteVersion}`;
  const tunnel = session.tunnel ? `, in a tunnel to ${session.tunnel}` : '';
  const rate = durationMs > 0 ? ` (${Math.round((bytes * 8) / durationMs)} kbit/s)` : '';
  return [
    '',
    `TSI ${tsi} from ${source} to ${destination}${tunnel}${version}${session.closed ? ', closed by its sender' : ''}`,
    `  ${counted(packets, 'packet')}, ${formatBytes(bytes)} in ${(durationMs / 1000).toFixed(3)} s${rate}; ` +
      `${counted(session.fdtInstances, 'FDT instance')} in ${counted(session.fdtPackets, 'packet')}`,
    ...session.files.flatMap(fileLines),
    ...(unlistedFiles > 0 ? [`  and ${counted(unlistedFiles, 'more file')}`] : []),
    ...session.warnings.map((warning) => `  Warning: ${warning}`),
  ];
}

export function captureText({ datagrams, otherDatagrams, sessions }: CaptureSummary): string {
  const others = otherDatagrams > 0 ? `, and ${otherDatagrams} of other traffic` : '';
  const head = `${counted(datagrams, 'UDP datagram')}: ${counted(sessions.length, 'FLUTE session')}${others}`;
  return [head, ...sessions.flatMap(sessionLines)].map(printable).join('\n');
}
