// A service of files, with an application on the client that takes them all, and the ledger of both ends.
import { randomBytes } from 'node:crypto';
import { eventually } from '@bmsc/testing';
import type { SessionUpdate } from '@bmsc/xmb-client';
import { md5 } from '../../support/flute';
import { ObjectLedger } from '../object-ledger';
import type { Service } from '../provider';
import { bytesAt, patiently, type Stage } from './stage';

/** So little FEC for the loss that some files need repair. */
export const FILES_SESSION = {
  'max-ingest-bitrate': 1000,
  'x-bmsc': { fec: { scheme: 'raptor', redundancy: 10 }, 'reception-reporting': { type: 'RAck' } },
} satisfies SessionUpdate;

const SIZES = [500, 8000, 30_000, 70_000, 150_000];

export const contentOf = (number: number): Buffer => randomBytes(SIZES[number % SIZES.length]);

export class FileService {
  readonly baseUrl: string;
  readonly ledger: ObjectLedger;
  private readonly application;

  static async create(stage: Stage, name: string): Promise<FileService> {
    return new FileService(stage, name, await stage.provider.createService(name));
  }

  private constructor(
    { client }: Stage,
    name: string,
    readonly service: Service,
  ) {
    this.baseUrl = `http://soak.example/${service.id}/`;
    this.ledger = new ObjectLedger(name);
    this.application = client.fileDelivery();
    this.application.on('fileDownloadFailure', ({ fileUri, errorMsg }) =>
      this.ledger.complaints.set(fileUri, errorMsg),
    );
    this.application.on('fileAvailable', ({ fileUri, fileLocation }) => {
      void bytesAt(fileLocation).then((bytes) => bytes && this.ledger.note('received', fileUri, md5(bytes)));
    });
  }

  /** Once the service has a session. */
  async capture(): Promise<void> {
    const { serviceId } = this.service;
    await this.application.registerFdApp({ appId: serviceId, serviceClassList: ['*'] });
    await eventually(() => this.application.startFdCapture({ serviceId }));
  }

  /** Notes that the BM-SC has taken the file. Resolves when it has arrived or is given up. */
  acknowledged(name: string, content: Buffer): Promise<void> {
    const [location, digest] = [this.baseUrl + name, md5(content)];
    this.ledger.note('acknowledged', location, digest);
    return patiently(() => this.ledger.hasArrived(location, digest));
  }
}
