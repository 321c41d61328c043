-- What subscribers are told. The JSON is the event's data, as the API gives it.
CREATE TABLE event (
  position BIGINT NOT NULL PRIMARY KEY,
  occurred_at BIGINT NOT NULL,
  kind VARCHAR NOT NULL,
  json VARCHAR NOT NULL
);

-- The last position that was pruned. At most one row.
CREATE TABLE event_pruned (
  position BIGINT NOT NULL PRIMARY KEY
);

-- Alarms and deposits whose start has had its event, and whose outcome has not.
CREATE TABLE under_way (
  kind VARCHAR NOT NULL,
  id VARCHAR NOT NULL,
  json VARCHAR NOT NULL,
  PRIMARY KEY (kind, id)
);

CREATE TABLE api_token (
  name VARCHAR NOT NULL PRIMARY KEY,
  hash BYTEA NOT NULL,
  -- With spaces in between.
  scopes VARCHAR NOT NULL,
  created_at BIGINT NOT NULL,
  expires_at BIGINT
);

CREATE TABLE token_budget (
  token VARCHAR NOT NULL REFERENCES api_token ON DELETE CASCADE,
  chain_id BIGINT NOT NULL,
  asset BYTEA NOT NULL,
  allowed NUMERIC(39) NOT NULL,
  spent NUMERIC(39) NOT NULL,
  PRIMARY KEY (token, chain_id, asset)
);

-- What a pending payment has taken from a budget.
CREATE TABLE token_charge (
  payment_id VARCHAR NOT NULL PRIMARY KEY,
  token VARCHAR NOT NULL REFERENCES api_token ON DELETE CASCADE,
  chain_id BIGINT NOT NULL,
  asset BYTEA NOT NULL,
  amount NUMERIC(39) NOT NULL
);

CREATE INDEX payment_by_time ON payment (created_at);
