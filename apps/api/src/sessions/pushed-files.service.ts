// Lists the files in a session's push folder, however many they are.
import type { FileStatus, PushedProgress } from '@bmsc/model';
import { Store, type ProviderRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import type { Page } from '../http/page';
import { findSession, type SessionPath } from './find-session';
import { findService } from './services/find-service';

@Injectable()
export class PushedFilesService {
  constructor(private readonly store: Store) {}

  list(
    provider: ProviderRow,
    path: SessionPath,
    { after, limit }: Page,
    statuses?: FileStatus[],
  ): Promise<PushedProgress[]> {
    return this.store.read(async (db) => {
      const session = await findSession(db, await findService(db, provider, path.service), path.session);
      return db.pushEntries.page(session, { afterId: after, limit, statuses });
    });
  }
}
