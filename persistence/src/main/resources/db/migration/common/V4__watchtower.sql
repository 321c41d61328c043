-- The node's own channels that it has handed to a watchtower.
CREATE TABLE guarded_channel (
  channel_id BYTEA NOT NULL PRIMARY KEY REFERENCES channel,
  tower BYTEA NOT NULL
);

-- What the node keeps as a watchtower for others.
CREATE TABLE brief (
  channel_id BYTEA NOT NULL,
  client BYTEA NOT NULL,
  format INTEGER NOT NULL,
  encoded BYTEA NOT NULL,
  PRIMARY KEY (channel_id, client)
);
