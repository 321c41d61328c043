package io.sluice.protocol.stream;

/**
 * What a provider knows of the bytes that its consumer will pay for.
 *
 * @param bytes the highest count that the consumer has told it
 * @param leeway by how much the provider's own count may lead that
 */
public record ConsumerCount(long bytes, long leeway) {
  /** Of a consumer that names no leeway, and judges each bill only when it comes. */
  public static final ConsumerCount UNKNOWN = new ConsumerCount(0, Usage.MAX);

  public ConsumerCount atLeast(long told) {
    return new ConsumerCount(Math.max(bytes, told), leeway);
  }

  /** A lead beyond the leeway lies in buffers, and is billed once the consumer has read it. */
  long billableOf(long served) {
    return served - bytes <= leeway ? served : bytes;
  }
}
