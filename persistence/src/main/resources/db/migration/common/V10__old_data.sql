-- When the node last found its data to be old, in milliseconds: 0 for never, -1 until its next start.
ALTER TABLE node ADD COLUMN lost_until BIGINT DEFAULT 0 NOT NULL;
-- Part of the key of unstored invoices and their proofs. A new one voids them all.
ALTER TABLE node ADD COLUMN invoice_salt VARCHAR DEFAULT '' NOT NULL;
-- Whether the search for channels must cover blocks that the watcher has passed.
ALTER TABLE node ADD COLUMN search_passed_blocks BOOLEAN DEFAULT FALSE NOT NULL;

-- The invoice was open in old data, and may have been paid since.
ALTER TABLE invoice ADD COLUMN history_lost BOOLEAN DEFAULT FALSE NOT NULL;

-- The last start or stop on an embedded database, by which a copy of it is told. At most one row.
CREATE TABLE last_run (
  id VARCHAR NOT NULL PRIMARY KEY,
  step BIGINT NOT NULL,
  running BOOLEAN NOT NULL,
  -- The inode of the database's directory. Null for a copy that has been dealt with.
  inode BIGINT
);

-- Channels that the node does not have, and whose other party has frozen it. Each can do so once.
CREATE TABLE forgotten_channel (
  id BYTEA NOT NULL PRIMARY KEY
);

-- Frozen channels that the operator has closed, until another is open in their place.
CREATE TABLE replaced_channel (
  id BYTEA NOT NULL PRIMARY KEY
);
