-- The forwards and quotes that a hub refused, by the hour. A channel that is not named is empty.
CREATE TABLE refusal (
  epoch_hour BIGINT NOT NULL,
  is_quote BOOLEAN NOT NULL,
  reason INTEGER NOT NULL,
  incoming BYTEA NOT NULL,
  outgoing BYTEA NOT NULL,
  chain_id BIGINT NOT NULL,
  token BYTEA NOT NULL,
  refusals BIGINT NOT NULL,
  amount NUMERIC(78) NOT NULL,
  fees NUMERIC(78) NOT NULL,
  proven_fees NUMERIC(78) NOT NULL,
  last_at BIGINT NOT NULL,
  detail VARCHAR(1000) NOT NULL,
  PRIMARY KEY (epoch_hour, is_quote, reason, incoming, outgoing, chain_id, token)
);

-- The transactions that the node has had mined as a watchtower for others.
CREATE TABLE tower_action (
  job BYTEA NOT NULL PRIMARY KEY,
  client BYTEA NOT NULL,
  channel_id BYTEA NOT NULL,
  chain_id BIGINT NOT NULL,
  kind VARCHAR(16) NOT NULL,
  transaction_hash BYTEA NOT NULL,
  confirmed_at BIGINT NOT NULL
);
