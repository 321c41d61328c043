-- Why a webhook sends nothing until it is resumed, and since when. Both are null while it sends.
ALTER TABLE webhook ADD COLUMN disabled VARCHAR;
ALTER TABLE webhook ADD COLUMN disabled_at BIGINT;
