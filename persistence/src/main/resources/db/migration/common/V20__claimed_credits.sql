-- Both are null for a credit that the node does not claim by itself, or not any more.
ALTER TABLE ledger_credit ADD COLUMN chain_id BIGINT;
ALTER TABLE ledger_credit ADD COLUMN unclaimed_since BIGINT;

-- A call that would take more gas is not sent. Null for any amount.
ALTER TABLE outbox_call ADD COLUMN most_gas BIGINT;
