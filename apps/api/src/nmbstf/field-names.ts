// The Nmbstf API's names for the fields of the model.
import { invalid, Problem, type Field, type Refusal } from '@bmsc/model';

export const OBJECTS = 'objDistributionData';
export const PULL_IDS = `${OBJECTS}.objAcquisitionIdsPull`;
export const INGEST = 'pktDistributionData.mbStfIngestAddr';
const METHOD = `${OBJECTS}.objAcquisitionMethod`;
const TUNNELS = ['mbUpfTunAddr', 'mbmsGwTunAddr'];

const NAME_OF_FIELD: Partial<Record<Field, string>> = {
  type: OBJECTS,
  start: 'distSessionState',
  stop: 'distSessionState',
  payloadRate: 'mbr',
  maxWireRate: 'mbr',
  // The API names no places, so only a lower rate helps where an area is full.
  places: 'mbr',
  maxDelay: 'maxDelay',
  bearer: 'upTrafficFlowInfo',
  'bearer.address': 'upTrafficFlowInfo',
  'bearer.port': 'upTrafficFlowInfo',
  'bearer.tmgi': 'upTrafficFlowInfo',
  fec: 'fecInformation',
  'fec.sdp': 'fecInformation',
  'fec.scheme': 'fecInformation',
  'files.ingest': METHOD,
  'files.list': PULL_IDS,
  'application.ingest': METHOD,
  'application.entryPoint': PULL_IDS,
  packetIngest: INGEST,
  'packetIngest.security': 'pktDistributionData',
  'packetIngest.sender': INGEST,
  'packetIngest.group': INGEST,
  'mbs.operatingMode': `${OBJECTS}.objDistributionOperatingMode`,
  'mbs.objectManifestUrl': PULL_IDS,
  'mbs.ingestBaseUrl': `${OBJECTS}.objIngestBaseUrl`,
};

/** A field that only xMB can set has no name here, so the session as a whole is blamed. */
export function inNmbstfNames(refusal: Refusal): Problem {
  const { field, within: [index = 0] = [], reason } = refusal.fault;
  const name = field === 'tunnels' ? TUNNELS.at(Number(index)) : NAME_OF_FIELD[field];
  if (name) return refusal.named(name, []);
  return invalid('body', `conflicts with what only xMB can set (${field}): ${reason}`, refusal.status);
}

/** The same refusal, for a body that holds the resource in its property `root`. */
export function below(root: string, problem: Problem): Problem {
  const [fault] = problem.invalidParams;
  if (!fault) return problem;
  return invalid(fault.name === 'body' ? root : `${root}.${fault.name}`, fault.reason, problem.status);
}

export const throwBelow =
  (root: string) =>
  (error: unknown): never => {
    throw error instanceof Problem ? below(root, error) : error;
  };
