// Answers how much FEC overhead a file needs on a radio bearer, as TR 26.946 A.2 does.
import { fountainParameters, type FountainScheme, type FountainParameters } from '@bmsc/fec';
import { MAX_REDUNDANCY_PERCENT } from '@bmsc/flute';
import { bestPacketBytes, wastagePercent } from './packet-size';
import { RadioLink } from './radio';
import { type DecodingFailures, Simulation } from './simulation';

/** IPv4, UDP and FLUTE (A.2.1). */
const HEADER_BYTES = 44;
const TARGET_PERCENT = 99;
const MAX_TRIALS = 1_000_000;
/** By default a plan sends about this many symbols in all, in 1,000 to 10,000 trials. */
const SYMBOL_BUDGET = 5_000_000;
const CURVE_PERCENTS = [1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 98, 99, 99.9, 99.99];

export interface PlanRequest {
  sizeBytes: number;
  payloadBytes: number;
  pduBytes: number;
  blerPercent: number;
  headerBytes?: number;
  scheme?: FountainScheme;
  /** The probability of recovering the whole file. */
  targetPercent?: number;
  trials?: number;
  seed?: number;
}

/** Overheads are repair symbols for every 100 source symbols, rounded up to a tenth. */
export interface CurvePoint {
  recoveryPercent: number;
  overheadPercent: number;
  idealPercent: number;
}

export interface FecPlan extends Required<PlanRequest>, Omit<CurvePoint, 'recoveryPercent'> {
  parameters: FountainParameters;
  /** In ascending order, the target among them, as far as the trials resolve it and a sender can reach it. */
  curve: CurvePoint[];
  decodingFailures: DecodingFailures[];
  wastagePercent: number;
  bestPacket: { packetBytes: number; payloadBytes: number; wastagePercent: number };
}

/** Throws a RangeError for a request that cannot be simulated, and an Error when no overhead reaches the target. */
export function planFec(request: PlanRequest, onTrial?: (done: number, trials: number) => void): FecPlan {
  const { sizeBytes, payloadBytes, pduBytes, blerPercent } = request;
  const { headerBytes = HEADER_BYTES, scheme = 'raptor', targetPercent = TARGET_PERCENT, seed = 1 } = request;
  if (!(pduBytes >= 1)) throw new RangeError(`The PDU size is ${pduBytes}, but must be at least 1 byte.`);
  if (!(blerPercent >= 0 && blerPercent < 100)) {
    throw new RangeError(`The block error rate is ${blerPercent} %, but must be from 0 to below 100.`);
  }
  const parameters = fountainParameters(scheme, { transferLength: sizeBytes, payloadSize: payloadBytes });
  if (!parameters)
    throw new RangeError(`A file of ${sizeBytes} bytes is too small to be coded, and is sent without FEC.`);
  const trials = chooseTrials(request.trials, targetPercent, parameters.totalSymbols);

  const radio = { packetBytes: payloadBytes + headerBytes, pduBytes, blerPercent };
  const simulation = new Simulation(scheme, parameters, new RadioLink(radio, seed));
  for (let done = 1; done <= trials; done++) {
    simulation.runTrial();
    onTrial?.(done, trials);
  }
  const curve = curveOf(simulation, targetPercent);
  const point = curve.find(({ recoveryPercent }) => recoveryPercent === targetPercent);
  if (!point) {
    throw new Error(
      `No overhead up to ${MAX_REDUNDANCY_PERCENT} % recovers the file in ${targetPercent} % of the trials. ` +
        'Lower the target or the block error rate, or use smaller packets.',
    );
  }
  const best = bestPacketBytes(radio, headerBytes);
  const wastageAt = (packetBytes: number): number =>
    Number(wastagePercent({ ...radio, packetBytes }, headerBytes).toFixed(1));
  return {
    overheadPercent: point.overheadPercent,
    idealPercent: point.idealPercent,
    ...{ scheme, sizeBytes, payloadBytes, headerBytes, pduBytes, blerPercent, targetPercent, trials, seed },
    parameters,
    curve,
    decodingFailures: simulation.failures,
    wastagePercent: wastageAt(radio.packetBytes),
    bestPacket: { packetBytes: best, payloadBytes: best - headerBytes, wastagePercent: wastageAt(best) },
  };
}

/** With fewer trials, not even one may fail. */
function trialsToResolve(recoveryPercent: number): number {
  return roundUp(100 / (100 - recoveryPercent));
}

function chooseTrials(asked: number | undefined, targetPercent: number, totalSymbols: number): number {
  const fewest = trialsToResolve(targetPercent);
  if (!(targetPercent > 0 && targetPercent < 100 && fewest <= MAX_TRIALS)) {
    throw new RangeError(
      `The target is ${targetPercent} %, but must be above 0 and at most ${100 - 100 / MAX_TRIALS}.`,
    );
  }
  const affordable = Math.min(Math.max(Math.round(SYMBOL_BUDGET / totalSymbols / 1000), 1), 10) * 1000;
  const trials = asked ?? Math.min(Math.max(affordable, 10 * fewest), MAX_TRIALS);
  if (Number.isInteger(trials) && trials >= fewest && trials <= MAX_TRIALS) return trials;
  throw new RangeError(`A target of ${targetPercent} % takes ${fewest} to ${MAX_TRIALS} trials, not ${trials}.`);
}

function curveOf({ overheads, idealOverheads }: Simulation, targetPercent: number): CurvePoint[] {
  const [real, ideal] = [overheads, idealOverheads].map((values) => Float64Array.from(values).sort());
  return [...new Set([...CURVE_PERCENTS, targetPercent])]
    .filter((percent) => trialsToResolve(percent) <= real.length)
    .sort((a, b) => a - b)
    .map((recoveryPercent) => {
      const rank = Math.max(roundUp((recoveryPercent * real.length) / 100), 1) - 1;
      return {
        recoveryPercent,
        overheadPercent: roundUp(10 * real[rank]) / 10,
        idealPercent: roundUp(10 * ideal[rank]) / 10,
      };
    })
    .filter(({ overheadPercent }) => overheadPercent < Infinity);
}

/** Ignores the error of binary fractions, by which 100 / (100 - 99.9) is above 1000. */
function roundUp(value: number): number {
  return Math.ceil(Number(value.toPrecision(9)));
}
