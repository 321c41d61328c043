-- What a hub's peers have signed, for senders who ask while those are offline.
CREATE TABLE sealing_key (
  node BYTEA NOT NULL PRIMARY KEY,
  signed_key BYTEA NOT NULL
);

-- The other side's sealing key. A stream that was opened unsealed has none, and stays so.
ALTER TABLE metered_stream ADD COLUMN peer_key BYTEA;
-- On the provider's side: the consumer's count, and by how much a bill may lead it.
ALTER TABLE metered_stream ADD COLUMN consumer_bytes BIGINT NOT NULL DEFAULT 0;
ALTER TABLE metered_stream ADD COLUMN consumer_leeway BIGINT NOT NULL DEFAULT 9007199254740991;
