package io.sluice.hub.cli.command;

import io.sluice.hub.config.ChainPreset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** Picks one of a node's chains. */
public final class ChainOption {
  @Option(
      names = "--chain",
      paramLabel = "ID",
      converter = IdOrName.class,
      description = "The chain's id or its preset's name; needed only if the node is on several.")
  public @Nullable Long id;

  static final class IdOrName implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      try {
        return text.matches("[0-9]{1,18}")
            ? Long.parseLong(text)
            : ChainPreset.named(text).chainId();
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage() + ", or a chain's id");
      }
    }
  }
}
