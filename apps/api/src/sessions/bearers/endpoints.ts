// Judges the addresses that a provider names in a session: its tunnels, and the group that it has the BM-SC join.
import { isDeepStrictEqual } from 'node:util';
import { ownGroupsOf } from '@bmsc/descriptions';
import { hostPolicyOf } from '@bmsc/http';
import { admitsSender, isWithin, tunnelRefusal } from '@bmsc/http-client';
import { refuse, type Entitlement, type SessionConfig } from '@bmsc/model';
import { describeError, type Environment } from '@bmsc/runtime';
import { checkDestination } from '@bmsc/udp';

/** Only what is new is judged, so that a session can be ended whatever its provider's entitlement has become. */
export function checkEndpoints(
  config: SessionConfig,
  before: SessionConfig | undefined,
  entitlement: Entitlement,
  environment: Environment,
): void {
  const { settings } = environment;
  const resumes = before?.paused && !config.paused;
  for (const [index, tunnel] of config.tunnels.entries()) {
    if (!resumes && before?.tunnels.some((known) => isDeepStrictEqual(known, tunnel))) continue;
    const refusal = tunnelRefusal(hostPolicyOf(entitlement, environment), tunnel, settings.packetPortPool);
    if (refusal) throw refuse(['tunnels', index], refusal, 403);
    try {
      checkDestination(tunnel.address, settings.interface);
    } catch (error) {
      throw refuse(['tunnels', index], `${describeError(error)} That is the operator's setting "interface".`, 403);
    }
  }

  const { group, sender } = config.packetIngest ?? {};
  if (!group || isDeepStrictEqual([group, sender], [before?.packetIngest?.group, before?.packetIngest?.sender])) return;
  if (isWithin(ownGroupsOf(settings, config.bearer), group.address)) {
    throw refuse('packetIngest.group', `${group.address} is one of the BM-SC's own groups`);
  }
  if (sender && !admitsSender(hostPolicyOf(entitlement, environment), sender.address)) {
    throw refuse('packetIngest.sender', `${sender.address} is not among the hosts that the operator allows you`, 403);
  }
}
