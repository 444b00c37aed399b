// What the CLI needs to start the api role.
export { ApiModule } from './api.module';
export { newSignInLink } from './operator/console/sign-ins';
export { XMB_ROOT } from '@bmsc/xmb-format';
export { ensureLab, type LabTokens } from './operator/lab-credentials';
