import { defaultChoices } from '@bmsc/model';
import { checkEndpoints } from './endpoints';

const entitlement: any = { hosts: ['198.51.100.0/24'], 'allow-http': false };
const environment: any = {
  ownPorts: [],
  settings: { packetPortPool: { first: 1, last: 2 }, groupPool: '239.192.0.0/16', sachAddress: '224.0.0.120' },
};
const check = (own: object) => () =>
  checkEndpoints({ ...defaultChoices(), ...own } as any, undefined, entitlement, environment);

it('refuses a tunnel to another host while the operator has named no interface', () => {
  expect(check({ tunnels: [{ address: '198.51.100.7', port: 5000 }] })).toThrow('name an interface');
});

it("joins no group of the BM-SC's own, and hears no sender outside the provider's hosts", () => {
  const ingest = (group: string, sender: string) => ({
    packetIngest: { group: { address: group, port: 4000 }, sender: { address: sender } },
  });
  expect(check(ingest('232.1.1.1', '198.51.100.7'))).not.toThrow();
  expect(check(ingest('239.192.0.9', '198.51.100.7'))).toThrow('own groups');
  expect(check(ingest('232.1.1.1', '203.0.113.7'))).toThrow('not among the hosts');
});
