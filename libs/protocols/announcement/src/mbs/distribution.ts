// A 5G service as the writers of its two forms take it.
import type { Procedure } from '../fragments/procedures';
import type { ReceivedSchedule } from '../fragments/schedule';
import type { AppService, ServiceName } from '../fragments/usd';
import type { MbsAvailability } from './model';

/** How a session of a 5G service is distributed. */
export interface MbsDistribution {
  method: 'OBJECT' | 'PACKET';
  dataNetworkName?: string;
  availability: MbsAvailability;
}

export interface MbsService {
  serviceId: string;
  serviceClass?: string;
  names?: ServiceName[];
  languages?: string[];
  scheduleUri: string;
  sessions: MbsSession[];
}

export interface MbsSession extends MbsDistribution {
  sdpUri: string;
  repair?: Procedure;
  repairUri?: string;
  schedule: ReceivedSchedule;
  appServices: AppService[];
  broadcastPatterns: string[];
  unicastPatterns: string[];
}
