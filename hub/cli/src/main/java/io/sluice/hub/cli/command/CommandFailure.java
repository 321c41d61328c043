package io.sluice.hub.cli.command;

/** A command could not do its job, for a cause that its message gives in full. */
public final class CommandFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public CommandFailure(String message) {
    super(message, null, true, false);
  }
}
