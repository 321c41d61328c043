package io.sluice.protocol.failure;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The cause of a failure. Names and numbers are on the wire, in storage and in the API: add, never
 * change.
 */
public enum Reason {
  /** Also what a number from a later release reads as. */
  UNSPECIFIED(0),

  // Proposals.
  UNKNOWN_CHAIN(1),
  UNKNOWN_ASSET(2),
  TIMEOUT_REFUSED(3),
  COUNTERPARTY_REFUSED(4),
  TOO_MANY_CHANNELS(5),
  INVALID_PROPOSAL(6),

  // Updates.
  WRONG_BASE(20),
  BAD_SIGNATURE(21),
  INSUFFICIENT_FUNDS(22),
  INVALID_AMOUNT(23),
  TOO_MANY_LOCKS(24),
  TOO_MANY_ASSETS(25),
  EXPIRY_TOO_FAR(26),
  LOCK_ID_REUSED(27),
  UNKNOWN_LOCK(28),
  LOCK_NOT_DEAD(29),

  // Locks.
  NO_ROUTE(40),
  FEE_TOO_LOW(41),
  EXPIRY_TOO_SOON(42),
  NO_CAPACITY(43),
  PEER_OFFLINE(44),
  UNKNOWN_INVOICE(45),
  INVOICE_EXPIRED(46),
  INVOICE_ALREADY_PAID(47),
  INVOICE_NOT_COVERED(48),
  CANCELLED(49),
  EXPIRED(50),
  FORWARD_FAILED(51),
  SECRET_KNOWN(52),
  NOT_SETTLED(53),
  PARTLY_PAID(54),
  NOT_REFUNDABLE(57),
  REFUND_TOO_LARGE(58),

  // The state of a channel or a node.
  UNKNOWN_CHANNEL(60),
  CHANNEL_NOT_OPEN(61),
  CHAIN_STALE(62),
  NO_GAS(63),
  BUSY(64),
  INTERRUPTED(65),
  TIMED_OUT(66),
  LIMIT_EXCEEDED(67),
  HISTORY_LOST(68),

  // Requests.
  UNKNOWN_PEER(80),
  PEER_UNREACHABLE(81),
  INVALID_INVOICE(82),
  FEE_TOO_HIGH(83),
  UNKNOWN_PAYMENT(84),
  PAYMENT_ID_REUSED(85),
  UNKNOWN_TRANSFER(86),
  WRONG_SECRET(87),
  TRANSFER_NOT_RESOLVABLE(88),
  UNKNOWN_TOKEN(89),
  CURSOR_EXPIRED(90),
  INVALID_PROOF(91),
  PROOF_SPENT(92),
  INVALID_OFFER(93),
  UNKNOWN_STREAM(94),
  PROOF_IN_USE(95),
  UNKNOWN_TAB(190),
  BUDGET_EXCEEDED(97),
  FORBIDDEN(98),
  UNAUTHORIZED(99),

  // The chain.
  CHAIN_UNREACHABLE(100),
  CHAIN_MISMATCH(101),
  TRANSACTION_FAILED(102),
  ASSET_UNBACKED(103),

  // Orders.
  REFERENCE_REUSED(180),
  INVOICE_NOT_HELD(181),

  // The node's own files and ports.
  INVALID_CONFIGURATION(120),
  WRONG_PASSWORD(121),
  INVALID_KEY(122),
  HOME_IN_USE(123),
  PORT_IN_USE(124),
  STORAGE_FAILED(125),
  INVALID_BACKUP(126),

  // Connections.
  SHUTTING_DOWN(160),
  DUPLICATE_CONNECTION(161),
  UNSUPPORTED_VERSION(162),
  MALFORMED_MESSAGE(163),
  UNKNOWN_MESSAGE(164),
  UNEXPECTED_MESSAGE(165),
  WRONG_PEER(166);

  private static final Map<Integer, Reason> BY_NUMBER =
      Arrays.stream(values()).collect(Collectors.toMap(Reason::number, reason -> reason));

  private final int number;

  Reason(int number) {
    this.number = number;
  }

  public static Reason ofNumber(int number) {
    return BY_NUMBER.getOrDefault(number, UNSPECIFIED);
  }

  public int number() {
    return number;
  }

  /**
   * Whether a call that failed for this reason may have taken effect all the same, or still may.
   * Otherwise that call has changed nothing, which says nothing of an earlier one with its key.
   */
  public boolean mayHaveHappened() {
    return switch (this) {
      case UNSPECIFIED,
          TIMED_OUT,
          STORAGE_FAILED,
          SHUTTING_DOWN,
          HISTORY_LOST,
          NOT_SETTLED,
          PARTLY_PAID ->
          true;
      default -> false;
    };
  }

  public Failure because(String detail) {
    return new Failure(this, detail);
  }

  public RefusedException exception(String detail) {
    return new RefusedException(because(detail));
  }
}
