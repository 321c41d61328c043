-- How often the data was marked as old. A count of commits compares only with one of the same number.
ALTER TABLE commit_mark ADD COLUMN recoveries BIGINT NOT NULL DEFAULT 0;
-- The copy of the database that was last found to lack nothing, or was marked as old.
ALTER TABLE commit_mark ADD COLUMN checked_copy VARCHAR NOT NULL DEFAULT '';
-- The standbys that confirm every commit, one a line.
ALTER TABLE commit_mark ADD COLUMN standbys VARCHAR NOT NULL DEFAULT '';
-- Whether a cluster has marked the data as old, and has not had a synchronous standby since.
ALTER TABLE commit_mark ADD COLUMN standby_waived BOOLEAN NOT NULL DEFAULT FALSE;

-- The copy in which this process has last found all its commits. A lone node has a row too.
ALTER TABLE machine ADD COLUMN checked_copy VARCHAR NOT NULL DEFAULT '';

-- One row for each process in machine, which its every commit advances. The count is part of the key,
-- so that the index leads straight to the newest version, however many old ones a dump keeps.
CREATE TABLE commit_count (
    writer  VARCHAR COLLATE "C" NOT NULL,
    commits BIGINT              NOT NULL,
    PRIMARY KEY (writer, commits)
);

-- The last count of the processes that were most recently taken out of machine.
CREATE TABLE final_count (
    id      BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    writer  VARCHAR NOT NULL,
    commits BIGINT  NOT NULL
);
