package io.sluice.hub.cli;

/** A command could not do its job, for a cause that its message gives in full. */
final class CommandFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  CommandFailure(String message) {
    super(message, null, true, false);
  }
}
