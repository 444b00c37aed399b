// What the repair of sets of files, and repair by broadcast, need to know of past transmissions.

export const REPAIR = [
  'ALTER TABLE delivery_objects ADD repair_until_round int NOT NULL DEFAULT 0',
  'ALTER TABLE aired_objects ADD groups jsonb, ADD toi_fingerprint text',
  `CREATE TABLE aired_fdts (
     session_id int NOT NULL REFERENCES sessions ON DELETE CASCADE, slot int NOT NULL, instance_id int NOT NULL,
     tois jsonb NOT NULL, since timestamptz NOT NULL DEFAULT now(), PRIMARY KEY (session_id, slot))`,
];
