// What the roles' HTTP ports share: listeners, authorization, limits, bodies and errors.
export * from './access/authenticator';
export * from './access/console-cookie';
export { NONCE_LIFETIME_MS } from './access/digest';
export * from './access/guard';
export * from './access/secrets';
export * from './access/sign-in-gate';
export * from './body';
export * from './described';
export { HealthController } from './health.controller';
export * from './limits/admission';
export * from './limits/rate-limiter';
export * from './listener';
export * from './nmbstf-listener';
export { observed } from './observed';
export * from './outbound';
export { knownProblem, ProblemFilter } from './problem-filter';
export { RtspBranch } from './rtsp-branch';
export * from './schema-pipe';
