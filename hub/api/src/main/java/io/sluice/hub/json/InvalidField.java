package io.sluice.hub.json;

/** A malformed value, with its path in the JSON, such as {@code budgets[0].amount}. */
public final class InvalidField extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  private final String path;
  private final String problem;

  public InvalidField(String path, String problem) {
    super(path + ": " + problem);
    this.path = path;
    this.problem = problem;
  }

  /** The same error, seen from the object or list that holds the value under this name. */
  public static InvalidField within(String name, IllegalArgumentException error) {
    return error instanceof InvalidField inner
        ? new InvalidField(
            name + (inner.path.startsWith("[") ? "" : ".") + inner.path, inner.problem)
        : new InvalidField(name, String.valueOf(error.getMessage()));
  }

  static void expect(boolean fits, String wanted) {
    if (!fits) {
      throw new IllegalArgumentException("expected " + wanted);
    }
  }
}
