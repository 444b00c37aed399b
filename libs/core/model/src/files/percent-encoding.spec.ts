import { toUri } from './file-list';

it.each([
  ['http://a.example/%41%4%zz%', 'http://a.example/%41%254%25zz%25'],
  ['http://a.example/ é😀ſ%41', 'http://a.example/%20%C3%A9%F0%9F%98%80%C5%BF%41'],
  ['http://u@[v]@[2001:db8::1]:80/[a]?[b]#c#[d]', 'http://u%40%5Bv%5D@[2001:db8::1]:80/%5Ba%5D?%5Bb%5D#c%23%5Bd%5D'],
  ['http://a:b:/', 'http://a%3Ab/'],
])('makes %s the URI %s', (url, uri) => {
  expect([toUri(url), toUri(uri)]).toEqual([uri, uri]);
});
