// Opens the push folder that a request names, for its own provider only.
import { Problem, takesPushes } from '@bmsc/model';
import { Environment } from '@bmsc/runtime';
import { Store, type UnitOfWork, type Repositories, type SessionRow } from '@bmsc/store';
import { Injectable } from '@nestjs/common';
import { PushFolder } from './push-folder';
import type { PushRequest } from './push-request';

export function checkNotTerminated({ session }: PushFolder): void {
  if (session.state !== 'Session Terminated') return;
  throw new Problem(409, 'The session has terminated. Its push folder can only be read.');
}

@Injectable()
export class Folders {
  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
  ) {}

  async unlocked(request: PushRequest): Promise<PushFolder> {
    return this.folderOf(this.store, await this.store.sessions.find(request.sessionId), request);
  }

  locked<Result>(
    request: PushRequest,
    work: (folder: PushFolder, change: UnitOfWork) => Promise<Result>,
  ): Promise<Result> {
    return this.store.change(async (change) => {
      const folder = this.folderOf(change, await change.lockSession(request.sessionId), request);
      checkNotTerminated(folder);
      return work(folder, change);
    });
  }

  /** Another provider's session, and one that takes no pushes, are not found. */
  private folderOf(db: Repositories, session: SessionRow | null, { provider }: PushRequest): PushFolder {
    if (session?.providerId !== provider.id || !takesPushes(session.config)) {
      throw new Problem(404, 'There is no such push URL. A session shows its own as push-url.');
    }
    return new PushFolder(db, session, this.environment.pushUrl(session.id));
  }
}
