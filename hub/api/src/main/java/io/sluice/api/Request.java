package io.sluice.api;

/**
 * A call of one API method. It is a record that {@link ApiMethod} describes.
 *
 * @param <R> the method's result
 */
public interface Request<R> {
  /** The largest {@code limit} of most lists. */
  int MAX_PAGE = 1_000;
}
