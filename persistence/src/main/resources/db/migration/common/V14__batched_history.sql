-- Rows are numbered in order and have no other index, so a batch only adds to each table's end.
-- Each "encoded" is a message of history.proto.

-- The node's own payments that have not ended. One keeps its position when it does.
CREATE TABLE open_payment (
  position BIGINT NOT NULL PRIMARY KEY,
  encoded BYTEA NOT NULL
);

CREATE TABLE ended_payment (
  position BIGINT NOT NULL PRIMARY KEY,
  encoded BYTEA NOT NULL
);

-- The ended payments that are alike, for each span of 256 positions. Span -1 sums all spans.
CREATE TABLE payment_summary (
  span BIGINT NOT NULL,
  epoch_hour BIGINT NOT NULL,
  status VARCHAR NOT NULL,
  direction VARCHAR NOT NULL,
  kind VARCHAR NOT NULL,
  channel_id BYTEA NOT NULL,
  chain_id BIGINT NOT NULL,
  asset BYTEA NOT NULL,
  payments BIGINT NOT NULL,
  amount NUMERIC(60) NOT NULL,
  first_time BIGINT NOT NULL,
  last_time BIGINT NOT NULL,
  PRIMARY KEY (span, epoch_hour, status, direction, kind, channel_id, chain_id, asset)
);

CREATE TABLE issued_invoice (
  position BIGINT NOT NULL PRIMARY KEY,
  encoded BYTEA NOT NULL
);

-- Events in a row, compressed with LZ4. The position and the time are those of the last.
CREATE TABLE event_batch (
  position BIGINT NOT NULL PRIMARY KEY,
  occurred_at BIGINT NOT NULL,
  encoded BYTEA NOT NULL
);

-- The index of payments and invoices: sorted keys, each page with those up to its bound.
CREATE TABLE key_page (
  bound BYTEA NOT NULL PRIMARY KEY,
  packed BYTEA NOT NULL
);

-- How far the index has come, and which invoices were issued before a loss of data.
CREATE TABLE history_mark (
  name VARCHAR NOT NULL PRIMARY KEY,
  position BIGINT NOT NULL
);

INSERT INTO payment_summary
SELECT position / 256, created_at / 3600000, status, direction, kind, channel_id, chain_id, asset,
  COUNT(*), SUM(amount), MIN(created_at), MAX(created_at)
FROM payment WHERE status <> 'PENDING'
GROUP BY position / 256, created_at / 3600000, status, direction, kind, channel_id, chain_id, asset;

INSERT INTO payment_summary
SELECT -1, epoch_hour, status, direction, kind, channel_id, chain_id, asset,
  SUM(payments), SUM(amount), MIN(first_time), MAX(last_time)
FROM payment_summary
GROUP BY epoch_hour, status, direction, kind, channel_id, chain_id, asset;
