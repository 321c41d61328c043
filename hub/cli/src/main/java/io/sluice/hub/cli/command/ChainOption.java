package io.sluice.hub.cli.command;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Picks one of a node's chains. */
public final class ChainOption {
  @Option(
      names = "--chain",
      paramLabel = "ID",
      description = "The chain's id; needed only if the node is on several.")
  public @Nullable Long id;
}
