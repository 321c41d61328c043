package io.sluice.hub.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Picks one of a node's chains. */
final class ChainOption {
  @Option(
      names = "--chain",
      paramLabel = "ID",
      description = "The chain's id; needed only if the node is on several.")
  @Nullable Long id;
}
