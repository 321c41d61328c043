package io.sluice.protocol.relay;

/**
 * The work that a hub's machine has in hand: the forwards that it took in the last seconds and has
 * yet to finish. An older one waits for its payee and not for the hub, so it does not count.
 *
 * @param payers the incoming channels that have such forwards
 */
public record HubLoad(int forwards, int payers) {
  public static final HubLoad IDLE = new HubLoad(0, 0);

  /** More forwards than this would not fill the batches better, but only wait longer. */
  public static final int MOST_FORWARDS = 32_768;

  /** What a channel may always have, however many keys the others hold. */
  public static final int LEAST_SHARE = 32;

  /**
   * How many more forwards a channel may start, if this many of them are its own. Once the machine
   * is full, only a channel with less than an equal share may start any.
   */
  public int roomFor(int own) {
    int share = Math.max(LEAST_SHARE, MOST_FORWARDS / Math.max(1, payers));
    return Math.max(0, Math.max(MOST_FORWARDS - forwards, share - own));
  }
}
