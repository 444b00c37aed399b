// Services and sessions as content providers see them: schemas, defaults and rules. Pure.
export * from './access/accounts';
export * from './access/authorization';
export * from './access/entitlement';
export * from './access/host-policy';
export * from './bearers/areas';
export * from './bearers/capacity';
export * from './bearers/outputs';
export * from './bearers/pools';
export * from './bearers/qos';
export * from './files/file-list';
export * from './files/manifest';
export * as field from './input/fields';
export * from './input/patch';
export * from './input/resource';
export * from './input/text';
export * from './input/times';
export * from './input/yaml';
export { isMbs, manifestUrlOf, mbsOf } from './mbs/rules';
export { readObjectManifest } from './mbs/object-manifest';
export { airTime, scheduleOf } from './mbs/schedule';
export { type MbsChoices, type OperatingMode, type System } from './mbs/schema';
export type { TrackingAreaChoice } from './mbs/tracking-areas';
export * from './model/details';
export * from './model/events';
export * from './model/listed-file';
export * from './model/mbs';
export * from './model/reception';
export * from './model/refusal';
export * from './model/service';
export * from './model/session';
export * from './problem';
export * from './services/features';
export * from './services/notifications';
export * from './services/reports';
export * from './services/service';
export * from './services/service-id';
export * from './sessions/application/schema';
export { channelSchema } from './sessions/channel';
export * from './sessions/fec';
export * from './sessions/on-demand';
export * from './sessions/on-demand-rules';
export * from './sessions/push-mode';
export * from './sessions/procedures';
export type { Caching } from './sessions/reception';
export * from './sessions/session';
export * from './sessions/sharing';
export * from './sessions/state';
export { withoutKey } from './sessions/transcode';
export { mediumOf, TRANSCODE } from './sessions/transcode-rules';
export * from './sessions/type-rules';
export * from './sessions/update';
export { asksForFec } from './sessions/packets/rules';
export type { CompressedFlow } from './sessions/packets/schema';
export * from './sessions/packets/setup';
export { packetSetupOf, plainUdpRefusal } from './sessions/session-types';
export { SESSION_DESCRIPTION } from './sessions/transport/rules';
export { SDP_URL } from './sessions/streaming/rules';
export * from './input/json-patch';
export {
  distSessionSchema,
  distSessionViewSchema,
  NMBSTF_ROOT,
  type DistSession,
  type DistSessionRest,
  type DistSessionView,
} from './nmbstf/dist-session';
export * from './nmbstf/from-session';
export * from './nmbstf/problems';
export * from './nmbstf/subscription';
export { restOf, toSession } from './nmbstf/to-session';
export * from './bearers/instruments';
export * from './services/overview';
