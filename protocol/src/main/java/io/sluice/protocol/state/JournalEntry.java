package io.sluice.protocol.state;

/** One row of a channel's journal. The first is its opening; every other is a commit. */
public sealed interface JournalEntry permits Opening, Commit {}
