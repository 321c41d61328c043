package io.sluice.hub.config;

import java.util.Objects;

/** Which release this is. */
public final class Version {
  /** From the jar's manifest. */
  public static final String TEXT =
      Objects.requireNonNullElse(
          Version.class.getPackage().getImplementationVersion(), "unpackaged");

  private Version() {}
}
