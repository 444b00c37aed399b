// What became of the files of an audience. Each receiver counts once for each file.

export interface Tally {
  /** Complete from source symbols alone. */
  broadcast: number;
  /** Complete with the repair symbols on air. */
  fec: number;
  /** Complete with file repair. */
  repair: number;
  incomplete: number;
  /** Lost every copy of the FDT, and so never knew of the file. */
  missed: number;
  /** The bodies of the repair answers. */
  repairBytes: number;
}

export interface FileTally extends Tally {
  fileUri: string;
  size: number;
}

export interface AudienceSummary extends Tally {
  serviceId: string;
  receivers: number;
  files: number;
  /** Summed over the receivers. */
  packets: { received: number; dropped: number };
  /** Those that a server took, and those that none did. */
  reports: { reception: number; consumption: number; failed: number };
}

export const emptyTally = (): Tally => ({ broadcast: 0, fec: 0, repair: 0, incomplete: 0, missed: 0, repairBytes: 0 });

export function addTally(total: Tally, more: Tally): void {
  for (const name of Object.keys(emptyTally()) as (keyof Tally)[]) total[name] += more[name];
}
