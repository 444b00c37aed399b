// What a session type brings to the session resource.
import type { FileEntry } from '../files/file-list';
import type { Feature } from '../services/features';
import type { PacketSetup } from './packets/setup';
import type { PropertiesOf, SessionType } from './session';
import type { SessionState } from './state';

/** A feature, the property that needs it, and whether the session uses that property. */
export type FeatureUse = [Feature, string, unknown];

export interface CurrentSession<Type extends SessionType = SessionType> {
  properties: PropertiesOf<Type>;
  state: SessionState;
  holdsPushedFiles: boolean;
}

export interface SessionUpdate<Type extends SessionType = SessionType> {
  properties: PropertiesOf<Type>;
  /** Of a Files session. Undefined when the list stays as it is. */
  fileList?: FileEntry[];
}

export interface TypeRules<Type extends SessionType = SessionType> {
  /** Applies the rules that span several properties. A session that changes its type has no `current`. */
  settle(properties: PropertiesOf<Type>, current: CurrentSession<Type> | undefined): SessionUpdate<Type>;
  features(update: SessionUpdate<Type>): FeatureUse[];
  /** Only the types that relay packets have this. */
  packets?(properties: PropertiesOf<Type>): PacketSetup;
}
