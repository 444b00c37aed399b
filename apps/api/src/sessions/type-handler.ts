// What the api role does differently for each session type.
import type { Field, SessionType, NormalizedSession, TypeDetails } from '@bmsc/model';
import type { Environment, Settings } from '@bmsc/runtime';
import type {
  AnnouncedSession,
  BearerRow,
  UnitOfWork,
  Repositories,
  ServiceRow,
  SessionOf,
  SessionRow,
} from '@bmsc/store';

/** A session with all that its details, its SDP and its announcement are made from. */
export interface Placed<Type extends SessionType = SessionType> {
  service: ServiceRow;
  session: SessionOf<Type>;
  bearer: BearerRow;
}

export interface TypeHandler<Type extends SessionType = SessionType> {
  /** Carries an update over to the type's own rows. A session that is new to the type has no `before`. */
  store(
    change: UnitOfWork,
    environment: Environment,
    session: SessionOf<Type>,
    before: SessionOf<Type> | undefined,
    settled: NormalizedSession<Type>,
  ): Promise<void>;
  /** Removes those rows from a session that takes another type. */
  leave(change: UnitOfWork, session: SessionRow): Promise<void>;
  /** The fields without which the session cannot start. */
  missing(change: UnitOfWork, session: SessionOf<Type>): Promise<Field[]>;
  details(placed: Placed<Type>, environment: Environment, db: Repositories): TypeDetails | Promise<TypeDetails>;
  /** Empty for a session that the BM-SC cannot describe, and so does not announce. */
  sdp(placed: Placed<Type>, settings: Settings): string;
  /** What the announcement says of the session beside its SDP, times and areas. */
  announce?(change: UnitOfWork, placed: Placed<Type>, environment: Environment): Promise<Partial<AnnouncedSession>>;
}
