// Lays out an FEC plan for a person to read.
import type { FecPlan } from '@bmsc/planner';
import { SCHEME_NAMES } from '../terminal/scheme-names';
import { counted, formatBytes } from '../terminal/text';

const SHOWN_PERCENTS = [50, 90, 95, 99, 99.9, 99.99];
const COLUMN = 12;

export function conditionsText({ sizeBytes, payloadBytes, headerBytes, pduBytes, blerPercent }: FecPlan): string {
  const packets = `packets of ${payloadBytes + headerBytes} bytes`;
  return `${formatBytes(sizeBytes)} in ${packets}, over PDUs of ${pduBytes} bytes at ${blerPercent} % BLER`;
}

export function planText(plan: FecPlan): string {
  const { targetPercent, parameters, bestPacket } = plan;
  const name = SCHEME_NAMES[plan.scheme];
  const row = (...cells: string[]): string => cells.map((cell) => cell.padStart(COLUMN)).join('');
  const rows = plan.curve
    .filter(({ recoveryPercent }) => [...SHOWN_PERCENTS, targetPercent].includes(recoveryPercent))
    .map(({ recoveryPercent, overheadPercent, idealPercent }) => {
      const cells = row(`${recoveryPercent} %`, `${overheadPercent.toFixed(1)} %`, `${idealPercent.toFixed(1)} %`);
      return recoveryPercent === targetPercent ? `${cells}   target` : cells;
    });
  return [
    conditionsText(plan),
    `${name}, ${counted(parameters.totalSymbols, 'symbol')} of ${parameters.symbolSize} bytes in ` +
      `${counted(parameters.sourceBlocks, 'block')}, ${parameters.symbolsPerPacket} a packet; ${counted(plan.trials, 'trial')}`,
    '',
    row('Recovery', name, 'Ideal code'),
    ...rows,
    '',
    `Send ${plan.overheadPercent} % redundancy to recover the file with a probability of ${targetPercent} %.`,
    `The best packet has ${bestPacket.packetBytes} bytes (${bestPacket.payloadBytes} of payload): headers and loss waste ` +
      `${bestPacket.wastagePercent} %, against ${plan.wastagePercent} % now.`,
  ].join('\n');
}
