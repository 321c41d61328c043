package io.sluice.protocol.stream;

/**
 * What a provider knows of the bytes that its consumer will pay for.
 *
 * @param bytes the highest count that the consumer has told it
 * @param leeway by how much the provider's own count may lead that
 */
public record ConsumerCount(long bytes, long leeway) {
  /** The count of a consumer that names no leeway, and judges each bill only when it comes. */
  public static final ConsumerCount UNKNOWN = new ConsumerCount(0, Usage.MAX);

  public ConsumerCount atLeast(long told) {
    return new ConsumerCount(Math.max(bytes, told), leeway);
  }

  /**
   * How many of the provider's bytes can be billed. Those beyond the leeway lie in buffers, and are
   * billed once the consumer has read them.
   */
  long billableOf(long served) {
    return served - bytes <= leeway ? served : bytes;
  }
}
