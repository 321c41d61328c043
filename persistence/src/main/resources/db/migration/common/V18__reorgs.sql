-- Confirmed blocks that the node has taken something from, so that a reorg tells what to check.
-- channel_id is empty, and log_count zero, for the kinds that have none.
CREATE TABLE relied_block (
  chain_id BIGINT NOT NULL,
  block_number BIGINT NOT NULL,
  block_hash BYTEA NOT NULL,
  kind VARCHAR(16) NOT NULL,
  channel_id BYTEA NOT NULL,
  log_count BIGINT NOT NULL,
  PRIMARY KEY (chain_id, block_number, block_hash, kind, channel_id)
);

-- Which channels took what from the blocks so far was not recorded.
INSERT INTO relied_block (chain_id, block_number, block_hash, kind, channel_id, log_count)
SELECT chain_id, block_number, block_hash, 'ANY_CHANNEL', CAST('' AS BYTEA), 0 FROM chain_cursor;

INSERT INTO relied_block (chain_id, block_number, block_hash, kind, channel_id, log_count)
SELECT chain_id, block_number, block_hash, 'CURSOR', CAST('' AS BYTEA), log_count FROM chain_cursor;

-- Whether a reorg may have dropped the transaction since.
ALTER TABLE outbox_confirmed ADD COLUMN doubted BOOLEAN DEFAULT FALSE NOT NULL;

-- The sums name the block of their last log from now on, so they are counted afresh.
DELETE FROM ledger_total;
ALTER TABLE ledger_total ADD COLUMN chain_id BIGINT DEFAULT 0 NOT NULL;
UPDATE ledger_debt SET owed = 0, log_count = 0, block_number = 0;
ALTER TABLE ledger_debt ADD COLUMN block_hash BYTEA;
