import { readFdt } from './read-fdt';

it('resolves servers of byte ranges against the base URLs of their rank, and hands groups down', () => {
  const servers = (rank: number, uri: string, more = '') =>
    `<Alternate-Content-Location-${rank} ${more}><Alternate-Content-Location>${uri}</Alternate-Content-Location></Alternate-Content-Location-${rank}>`;
  const { files } = readFdt(`<FDT-Instance Expires="1"><File TOI="1" Content-Location="a">
    ${servers(1, 'x/a')}${servers(2, 'http://c.example/a', 'Availability-Time="1970-01-01T00:01:00Z"')}<Group>own</Group></File>
    <Base-URL-1>http://a.example/1/</Base-URL-1><Base-URL-1>http://b.example/</Base-URL-1>
    <Base-URL-2>http://d.example/</Base-URL-2><Group>all</Group></FDT-Instance>`);
  expect(files[0]).toMatchObject({
    byteRangeUris: ['http://a.example/1/x/a', 'http://b.example/x/a'],
    backupByteRangeUris: ['http://c.example/a'],
    byteRangesUntil: { 'http://c.example/a': 60 },
    groups: ['own', 'all'],
  });
});
