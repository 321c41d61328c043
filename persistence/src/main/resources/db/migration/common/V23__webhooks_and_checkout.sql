CREATE TABLE webhook (
  id VARCHAR NOT NULL PRIMARY KEY,
  url VARCHAR NOT NULL,
  -- With spaces in between. Empty for all.
  types VARCHAR NOT NULL,
  secret BYTEA NOT NULL,
  created_at BIGINT NOT NULL,
  -- Each of its events up to this position is delivered, or is in webhook_retry.
  position BIGINT NOT NULL,
  succeeded_at BIGINT,
  failed_at BIGINT,
  failure VARCHAR
);

-- The events whose delivery has failed.
CREATE TABLE webhook_retry (
  webhook VARCHAR NOT NULL REFERENCES webhook ON DELETE CASCADE,
  message_id VARCHAR NOT NULL,
  occurred_at BIGINT NOT NULL,
  body BYTEA NOT NULL,
  failures INT NOT NULL,
  next_try_at BIGINT NOT NULL,
  PRIMARY KEY (webhook, message_id)
);

-- Where an invoice's checkout page leads back to.
CREATE TABLE checkout_return (
  lock_hash BYTEA NOT NULL PRIMARY KEY,
  url VARCHAR NOT NULL,
  keep_until BIGINT NOT NULL
);
CREATE INDEX checkout_return_by_age ON checkout_return (keep_until);
