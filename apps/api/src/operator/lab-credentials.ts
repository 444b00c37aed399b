// The provider `lab`, and the two tokens that make a new BM-SC usable at once.
import { isDeepStrictEqual } from 'node:util';
import { hashSecret, newSecret } from '@bmsc/http';
import type { Settings } from '@bmsc/runtime';
import type { UnitOfWork, Store } from '@bmsc/store';

const LAB = 'lab';

export interface LabTokens {
  token: string;
  operatorToken: string;
}

/** Tokens from the settings are registered. Otherwise the `earlier` ones stay if they still work, or new ones are made. */
export function ensureLab(store: Store, settings: Settings, earlier: Partial<LabTokens>): Promise<LabTokens> {
  return store.change(async (change) => {
    await change.lock('lab');
    const known = await change.providers.findByName(LAB, 'update');
    const { labHosts: applied } = await change.installation.get();
    // The operator's own change to the hosts stands until the setting itself changes.
    const hosts = known && isDeepStrictEqual(applied, settings.labHosts) ? known.entitlement.hosts : settings.labHosts;
    await change.installation.setLabHosts(settings.labHosts);
    const entitlement = { 'allow-http': true, 'allow-udp': true, ...known?.entitlement, hosts };
    const { id: providerId } = await change.providers.save({ ...known, name: LAB, entitlement });
    const user =
      (await change.users.findByName(providerId, LAB)) ??
      (await change.users.add({
        providerId,
        name: LAB,
        clientId: LAB,
        secretHash: hashSecret(newSecret()),
        role: 'control',
      }));
    return {
      token: await ensureToken(change, user.id, settings.labToken, earlier.token),
      operatorToken: await ensureToken(change, null, settings.operatorToken, earlier.operatorToken),
    };
  });
}

async function ensureToken(
  change: UnitOfWork,
  userId: number | null,
  fixed?: string,
  earlier?: string,
): Promise<string> {
  const stillWorks = earlier && (await change.tokens.isLasting(userId, hashSecret(earlier)));
  const token = fixed ?? (stillWorks ? earlier : newSecret());
  // Deleting lab.json, or fixing another token, is how the operator ends the old one.
  await change.tokens.setLasting(userId, hashSecret(token));
  return token;
}
