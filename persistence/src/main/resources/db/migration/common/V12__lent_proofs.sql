-- While a proof is only lent to its request: when it comes back by itself, in epoch milliseconds.
ALTER TABLE ticket ADD COLUMN lent_until BIGINT;

-- A MAC of the ticket and of the resource to which its last answer redirected.
ALTER TABLE ticket ADD COLUMN redirect BYTEA;
