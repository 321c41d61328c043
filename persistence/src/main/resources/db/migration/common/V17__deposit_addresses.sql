-- The deposit addresses that a hub watches, and those that a node was given for itself (own).
CREATE TABLE deposit_address (
  address BYTEA NOT NULL PRIMARY KEY,
  chain_id BIGINT NOT NULL,
  channel_id BYTEA NOT NULL,
  token BYTEA NOT NULL,
  fee NUMERIC(39) NOT NULL,
  own BOOLEAN NOT NULL,
  asked_at BIGINT NOT NULL,
  -- How many of its deposits the hub has seen confirmed. The next one's outbox key has this number.
  deposits BIGINT NOT NULL
);
CREATE INDEX deposit_address_by_channel ON deposit_address (channel_id);

-- When a hub's allowance for failed deposits will be whole again, in milliseconds.
CREATE TABLE deposit_failure (
  chain_id BIGINT NOT NULL PRIMARY KEY,
  repaid_at BIGINT NOT NULL
);

-- The deposits that the node has authorised a hub to submit. One that expires unused is deleted.
CREATE TABLE authorized_deposit (
  call_key VARCHAR NOT NULL PRIMARY KEY,
  channel_id BYTEA NOT NULL,
  token BYTEA NOT NULL,
  amount NUMERIC(39) NOT NULL,
  fee NUMERIC(39) NOT NULL,
  deposited_before NUMERIC(39) NOT NULL,
  valid_before BIGINT NOT NULL,
  made BOOLEAN NOT NULL
);
