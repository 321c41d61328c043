-- What the operator has set at run time. An empty part of the scope means any.
CREATE TABLE setting (
  name VARCHAR NOT NULL,
  chain_id BIGINT NOT NULL,
  token BYTEA NOT NULL,
  channel_id BYTEA NOT NULL,
  json VARCHAR NOT NULL,
  PRIMARY KEY (name, chain_id, token, channel_id)
);

-- The forwards that each channel has paid for, by the hour.
CREATE TABLE earning (
  epoch_hour BIGINT NOT NULL,
  channel_id BYTEA NOT NULL,
  token BYTEA NOT NULL,
  forwarded_chain_id BIGINT NOT NULL,
  forwarded_token BYTEA NOT NULL,
  chain_id BIGINT NOT NULL,
  forwards BIGINT NOT NULL,
  received NUMERIC(60) NOT NULL,
  forwarded NUMERIC(60) NOT NULL,
  PRIMARY KEY (epoch_hour, channel_id, token, forwarded_chain_id, forwarded_token)
);

-- What the hub has moved by itself: into a channel if positive, and back to its wallet if negative.
CREATE TABLE liquidity_move (
  id VARCHAR NOT NULL PRIMARY KEY,
  channel_id BYTEA NOT NULL,
  chain_id BIGINT NOT NULL,
  token BYTEA NOT NULL,
  amount NUMERIC(39) NOT NULL,
  pending BOOLEAN NOT NULL
);

-- The id under which its channel knows a payment's latest try, unless that is its first.
ALTER TABLE payment ADD COLUMN attempt VARCHAR;
ALTER TABLE payment ADD COLUMN failure_node BYTEA;
-- What the payer gave, if that was another asset than the payee got.
ALTER TABLE payment ADD COLUMN source_chain_id BIGINT;
ALTER TABLE payment ADD COLUMN source_asset BYTEA;
ALTER TABLE payment ADD COLUMN source_amount NUMERIC(39);

CREATE INDEX payment_by_attempt ON payment (attempt);

-- Where else a peer has said that it listens: host:port, with spaces in between.
ALTER TABLE peer ADD COLUMN machines VARCHAR NOT NULL DEFAULT '';
