-- The transfers that the ledger could not make, in transactions that paid out a channel of the node's.
CREATE TABLE ledger_credit (
  transaction_hash BYTEA NOT NULL,
  recipient BYTEA NOT NULL,
  token BYTEA NOT NULL,
  amount NUMERIC(39) NOT NULL,
  PRIMARY KEY (transaction_hash, recipient, token, amount)
);

-- Earnings that the end of a channel left in the node's wallet, until the beneficiary has them.
CREATE TABLE sweep (
  channel_id BYTEA NOT NULL,
  token BYTEA NOT NULL,
  amount NUMERIC(39) NOT NULL,
  -- The outbox's key and the recipient of the transfer, from before it is asked for.
  call_key VARCHAR,
  recipient BYTEA,
  PRIMARY KEY (channel_id, token)
);

-- What the ledger owes in a token, to all channels and in credits, after its first log_count logs.
CREATE TABLE ledger_debt (
  chain_id BIGINT NOT NULL,
  token BYTEA NOT NULL,
  owed NUMERIC(60) NOT NULL,
  log_count BIGINT NOT NULL,
  block_number BIGINT NOT NULL,
  unbacked BOOLEAN NOT NULL,
  PRIMARY KEY (chain_id, token)
);

-- The last logged totals of each channel that still holds such a token, since logs give no differences.
CREATE TABLE ledger_total (
  channel_id BYTEA NOT NULL,
  token BYTEA NOT NULL,
  party BYTEA NOT NULL,
  kind VARCHAR NOT NULL,
  total NUMERIC(39) NOT NULL,
  PRIMARY KEY (channel_id, token, party, kind)
);
