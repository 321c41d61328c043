package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Hashes;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Names the error that a call reverted with. */
public final class Reverts {
  private static final int SELECTOR_LENGTH = 4;

  /** The errors of the ledger and the deposit factory, then the standard ones of tokens. */
  private static final String ERRORS =
      """
      BadChannel() BadRecipient() BadSignature() BadWithdrawal() CloseWithLocks() DepositTooLarge()
      DisputeNotOver() DisputeOver() ExceedsHoldings() FailedCall() FullyPaidOut()
      InsufficientBalance(uint256,uint256) LockStillOpen(bytes32,uint64) MalformedHalf()
      NotAParty() NotAllowed() NotDisputed() NotOpen() NothingArrived() NothingNewer()
      NothingToClaim() ReentrancyGuardReentrantCall() SafeERC20FailedOperation(address)
      TooLittleGas() WithdrawalOutOfOrder() WrongHalves() WrongPayer() WrongValue()
      AuthorizationUnusable() BelowFee() NothingToRefund()
      ERC20InsufficientAllowance(address,uint256,uint256) ERC20InvalidReceiver(address)
      ERC20InsufficientBalance(address,uint256,uint256) Panic(uint256)
      """;

  private static final Map<Bytes, String> NAMES =
      Arrays.stream(ERRORS.strip().split("\\s+"))
          .collect(
              Collectors.toMap(
                  error -> selector(Hashes.keccak(error).toBytes()),
                  error -> error.substring(0, error.indexOf('('))));

  private Reverts() {}

  /** Falls back on the provider's words, which hold the text of a plain {@code require}. */
  public static String describe(ProviderException failure) {
    return nameOf(failure.revertData())
        .map(name -> "the call would revert with " + name)
        .orElse("the call would fail: " + failure.getMessage());
  }

  static Optional<String> nameOf(Bytes revertData) {
    return Optional.ofNullable(NAMES.get(selector(revertData.toBytes())));
  }

  private static Bytes selector(byte[] bytes) {
    return Bytes.of(Arrays.copyOf(bytes, SELECTOR_LENGTH));
  }
}
