// What a distribution session (TS 29.581) has that the session model has no place for.

export interface DistSessionRest {
  distSessionId: string;
  /** Both this state and INACTIVE are a pause. */
  established: boolean;
  /** Of pulled objects, as the consumer gave them. The model holds the URLs that follow from them. */
  objIngestBaseUrl?: string;
  objDistributionBaseUrl?: string;
}
