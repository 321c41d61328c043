package io.sluice.api.node;

/** Where a backup was written, on the node's machine. */
public record BackupFile(String file) {}
