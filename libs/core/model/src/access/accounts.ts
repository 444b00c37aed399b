// Providers, their users and their certificates, as the operator reads and writes them.
import { z } from 'zod';
import { choice, text, wanted } from '../input/fields';
import { readOnly, resource } from '../input/resource';
import { grantSchema } from './authorization';
import { entitlementSchema, USER_ROLES } from './entitlement';

/** A provider's name must fit a certificate's common name (RFC 5280 A.1). */
const name = text(64)
  .trim()
  .regex(/^[\p{L}\p{N}][\p{L}\p{N} _.@-]*$/u, wanted('letters and digits, with spaces or any of _ . @ - between them'));

const role = choice(USER_ROLES).default('control');

export const providerSchema = resource({
  name,
  entitlement: entitlementSchema.prefault({}),
  granted: readOnly(grantSchema, 'What it has been granted on its own request. null withdraws that.'),
});
export type ProviderView = z.output<typeof providerSchema>;

export const userSchema = resource({
  name,
  role,
  'client-id': readOnly(z.string(), 'For /oauth2/token, and the user name of Basic authentication.'),
  'client-secret': readOnly(z.string(), 'Shown once, when it is made.'),
});
export type UserView = z.output<typeof userSchema>;

export const certificateSchema = resource({
  certificate: text(65_536).optional().describe("PEM text. Without it, the BM-SC's authority issues one."),
  role,
  key: readOnly(z.string(), 'The PEM private key of an issued certificate. Shown once, and not stored.'),
  fingerprint: readOnly(z.string(), 'SHA-256 of the DER form, in hex.'),
  subject: readOnly(z.string(), 'The distinguished name.'),
  'not-before': readOnly(z.int(), 'Unix seconds.'),
  'not-after': readOnly(z.int(), 'Unix seconds.'),
});
export type CertificateView = z.output<typeof certificateSchema>;
