package io.sluice.hub.cli.backup;

import picocli.CommandLine.Command;

@Command(
    name = "database",
    description = "Look after a stopped node's database on PostgreSQL.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {DatabaseMoveCommand.class, DatabaseRecoveredCommand.class})
public final class DatabaseCommand {}
