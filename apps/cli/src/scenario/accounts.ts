// The operator's part of a scenario: areas, providers and their users.
import {
  areaSchema,
  findArea,
  overlay,
  providerSchema,
  read,
  userSchema,
  type Area,
  type ProviderView,
  type UserView,
} from '@bmsc/model';
import type { Connection } from '@bmsc/xmb-client';
import type { z } from 'zod';
import { Resources, type Result } from './converge';
import type { Report } from './report';
import type { Entry, Scenario } from './scenario';

const pathOf = (...steps: string[]): string => steps.map((step) => `/${encodeURIComponent(step)}`).join('');

export async function applyAccounts(operator: Connection, scenario: Scenario, report: Report): Promise<void> {
  const areas = await operator.call<Area[]>('GET', '/areas');
  const resources = new Resources<Area>(operator, (area, update) => read(areaSchema, overlay(area, update)));
  for (const { name, place, properties } of scenario.areas) {
    const [view, path] = [findArea(areas, name), pathOf('areas', name)];
    const { outcome } = await (view
      ? resources.update(place, { view, path }, properties, 'PUT')
      : resources.create(place, path, properties, 'PUT'));
    report.add({ kind: 'area', name, outcome });
  }
  for (const provider of scenario.providers) {
    const { outcome } = await applyNamed<ProviderView>(operator, '/providers', providerSchema, provider);
    report.add({ kind: 'provider', name: provider.name, outcome });
    for (const user of provider.users) {
      const users = pathOf('providers', provider.name, 'users');
      const { view, outcome } = await applyNamed<UserView>(operator, users, userSchema, user);
      const facts = { 'client-id': view['client-id'], 'client-secret': view['client-secret'] };
      report.add({ kind: 'user', name: `${provider.name}/${user.name}`, outcome, facts });
    }
  }
}

async function applyNamed<View extends { name: string }>(
  connection: Connection,
  collection: string,
  schema: z.ZodType<View>,
  { name, place, properties }: Entry,
): Promise<Result<View>> {
  const view = (await connection.call<View[]>('GET', collection)).find((other) => other.name === name);
  const resources = new Resources<View>(connection, (found, update) => read(schema, overlay(found, update)));
  if (view) return resources.update(place, { view, path: collection + pathOf(name) }, properties);
  return resources.create(place, collection, { ...properties, name });
}
