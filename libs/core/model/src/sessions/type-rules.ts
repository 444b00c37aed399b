// What a session type brings to the rules of a session.
import type { ListedFile } from '../types/listed-file';
import type { ConfigOf, SessionType } from '../types/session';
import type { PacketSetup } from './packets/setup';
import type { SessionState } from './state';

export interface CurrentSession<Type extends SessionType = SessionType> {
  config: ConfigOf<Type>;
  state: SessionState;
  hasBeenOnAir: boolean;
  holdsPushedFiles: boolean;
}

export interface NormalizedSession<Type extends SessionType = SessionType> {
  config: ConfigOf<Type>;
  /** Of a Files session. Undefined when the list stays as it is. */
  fileList?: ListedFile[];
}

export interface TypeRules<Type extends SessionType = SessionType> {
  /** Applies the rules that span several fields. A session that changes its type has no `current`. */
  normalize(wanted: NormalizedSession<Type>, current: CurrentSession<Type> | undefined): NormalizedSession<Type>;
  /** Only the types that relay packets have this. */
  packets?(config: ConfigOf<Type>): PacketSetup;
}
