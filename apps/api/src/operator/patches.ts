// The bodies that change the operator's resources. Each is a merge patch (RFC 7396).
import { areaSchema, membersOf, patchSchemaOf, providerSchema, resource, userSchema } from '@bmsc/model';
import { z } from 'zod';

export const areaPatchSchema = patchSchemaOf(areaSchema);
export const userPatchSchema = patchSchemaOf(userSchema);

export const providerPatchSchema = patchSchemaOf(
  resource({
    ...membersOf(providerSchema)?.shape,
    granted: z.unknown().describe('null withdraws what the provider has been granted. Any other value is ignored.'),
  }),
);
