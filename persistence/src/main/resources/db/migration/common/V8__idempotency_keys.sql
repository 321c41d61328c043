-- The callers' ids of calls that move funds and are no payment: deposits, sends, claims and streams.
CREATE TABLE idempotency_key (
  id VARCHAR NOT NULL PRIMARY KEY,
  -- A hash of what was asked for.
  terms BYTEA NOT NULL,
  -- How often the node had lost data when the id was first used.
  restores BIGINT NOT NULL,
  -- The stream that the call opened. The outbox has the outcome of every other call.
  stream_id BYTEA
);
