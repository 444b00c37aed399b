// Splits format 1's table of files. It runs last, since the other conversions read that table.

export const DELIVERY_OBJECTS = [
  'ALTER TABLE files RENAME TO delivery_objects',
  'ALTER TABLE delivery_objects RENAME air_key TO toi_fingerprint',
  'ALTER TABLE sach RENAME air_key TO toi_fingerprint',
];
