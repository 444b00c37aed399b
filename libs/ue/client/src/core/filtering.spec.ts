import { readBundle, resolveFragments } from '@bmsc/announcement';
import { Filtering } from './filtering';

const rule = (...cells: number[]) =>
  `<locationRule><targetArea>${cells.map((cell) => `<cellID>${cell}</cellID>`).join('')}</targetArea></locationRule>`;
const logic = (first: string, operation: string, second: string) =>
  `${first && `<locationFilter1>${first}</locationFilter1>`}<logicalOperation>${operation}</logicalOperation>${second}`;

/** A service whose schedule names the filter `f`. */
function servicesWith(location: string, id = 'f') {
  const documents = {
    usd: `<bundleDescription><userServiceDescription serviceId="s"><deliveryMethod sessionDescriptionURI="file:///sdp"/>
      <schedule><scheduleDescriptionURI>file:///schedule</scheduleDescriptionURI></schedule></userServiceDescription></bundleDescription>`,
    schedule: `<scheduleDescription filterDescriptionReference="file:///filter"><serviceSchedule><sessionSchedule>
      <start>2020-01-01T00:00:00Z</start><stop>2040-01-01T00:00:00Z</stop>
      <receptionFiltering><data filterID="f"/></receptionFiltering></sessionSchedule></serviceSchedule></scheduleDescription>`,
    filter: `<filterDescription><filterData id="${id}"><locationFilter>${location}</locationFilter></filterData></filterDescription>`,
  };
  const { services } = resolveFragments(
    Object.entries(documents).flatMap(
      ([name, text]) => readBundle(Buffer.from(text), { location: `file:///${name}` }).fragments,
    ),
  );
  return services;
}

function cellsPassing(location: string, id?: string) {
  const services = servicesWith(location, id);
  return ['1', '2', '3'].filter((cell) => new Filtering({ cell, groups: [] }).apply(services, 1.8e9).length > 0).join();
}

it.each([
  ['a rule', rule(1, 2), '1,2'],
  ['AND', logic(rule(1, 2), 'AND', rule(2, 3)), '2'],
  ['OR', logic(rule(1), 'or', `<locationFilter2>${rule(3)}</locationFilter2>`), '1,3'],
  ['NOT', logic('', 'NOT', rule(2)), '1,3'],
  ['a shape', '<locationRule><targetArea><shape><CircularArea/></shape></targetArea></locationRule>', ''],
])("judges another sender's filter with %s", (_, location, cells) => {
  expect(cellsPassing(location)).toBe(cells);
});

it('lets nobody pass a filter that is not at hand', () => {
  expect(cellsPassing(rule(1), 'other')).toBe('');
});

it('counts a duration from when the receiver first passes, and ends it at the stop', () => {
  // NTP 4,008,988,800 is Unix 1,800,000,000.
  const times = '<startTime>4008988800</startTime><endTime>4008988900</endTime><duration>30</duration>';
  const services = servicesWith(`<locationRule><targetArea/>${times}</locationRule>`);
  const verdicts = (...seconds: number[]) => {
    const filtering = new Filtering({ groups: [] });
    return seconds.map((at) => [filtering.apply(services, 1.8e9 + at).length, filtering.nextChangeSeconds - 1.8e9]);
  };
  expect(verdicts(-5, 10, 39, 40).join(' ')).toBe('0,0 1,40 1,40 0,Infinity');
  expect(verdicts(90, 100).join(' ')).toBe('1,100 0,Infinity');
});

it('judges more filters and rules than a call takes arguments', () => {
  const [service] = servicesWith(rule(1));
  const many = <Item>(item: Item) => new Array<Item>(200_000).fill(item);
  const [entry] = service.schedule!.sessions;
  service.filters = [{ id: 'f', location: { operation: 'OR', operands: many({ cells: ['1'] }) } }];
  service.schedule!.sessions = [
    { ...entry, filterIds: [...many('absent'), 'f'] },
    ...many({ ...entry, filterIds: [] }),
  ];
  expect(new Filtering({ cell: '1', groups: [] }).apply([service], 1.8e9)).toHaveLength(1);
});
