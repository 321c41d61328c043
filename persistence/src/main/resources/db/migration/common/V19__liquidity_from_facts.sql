-- The node's side of each funded channel, so that no idle channel has to be loaded to sum them.
CREATE TABLE channel_funds (
  channel_id BYTEA NOT NULL,
  token BYTEA NOT NULL,
  is_open BOOLEAN NOT NULL,
  deposited NUMERIC(39) NOT NULL,
  collected NUMERIC(39) NOT NULL,
  paid NUMERIC(39) NOT NULL,
  withdrawn NUMERIC(39) NOT NULL,
  available NUMERIC(39) NOT NULL,
  theirs NUMERIC(39) NOT NULL,
  earnings NUMERIC(60) NOT NULL,
  earnings_taken NUMERIC(60) NOT NULL,
  inflow_day DOUBLE PRECISION NOT NULL,
  inflow_two_hours DOUBLE PRECISION NOT NULL,
  inflow_payments DOUBLE PRECISION NOT NULL,
  inflow_largest DOUBLE PRECISION NOT NULL,
  inflow_at BIGINT NOT NULL,
  active_at BIGINT NOT NULL,
  away_since BIGINT,
  PRIMARY KEY (channel_id, token)
);

-- What tells the hub's own deposits and withdrawals from the operator's.
CREATE TABLE loan_total (
  channel_id BYTEA NOT NULL,
  token BYTEA NOT NULL,
  deposited NUMERIC(60) NOT NULL,
  withdrawn NUMERIC(60) NOT NULL,
  PRIMARY KEY (channel_id, token)
);

INSERT INTO loan_total
SELECT channel_id, token, SUM(GREATEST(amount, 0)), SUM(GREATEST(-amount, 0))
FROM liquidity_move
WHERE NOT pending AND id NOT LIKE 'payout-%'
GROUP BY channel_id, token;

-- From now on a move stays for a week after its start.
DELETE FROM liquidity_move WHERE NOT pending;
ALTER TABLE liquidity_move ADD COLUMN on_trial BOOLEAN DEFAULT FALSE NOT NULL;
ALTER TABLE liquidity_move ADD COLUMN payer BYTEA;
ALTER TABLE liquidity_move ADD COLUMN started_at BIGINT;

-- A bought lease stays after its end, so that its fee buys no other.
CREATE TABLE capacity_lease (
  id VARCHAR NOT NULL PRIMARY KEY,
  channel_id BYTEA NOT NULL,
  token BYTEA NOT NULL,
  up_to_paid NUMERIC(60) NOT NULL,
  bought BOOLEAN NOT NULL,
  on_trial BOOLEAN NOT NULL,
  ends_at BIGINT NOT NULL
);
