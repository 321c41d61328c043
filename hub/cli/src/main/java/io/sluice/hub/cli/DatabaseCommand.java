package io.sluice.hub.cli;

import picocli.CommandLine.Command;

@Command(
    name = "database",
    description = "Look after a stopped node's database on PostgreSQL.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {DatabaseMoveCommand.class, DatabaseRecoveredCommand.class})
final class DatabaseCommand {}
