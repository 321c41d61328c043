package io.sluice.it.bench;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.devnet.AnvilClient;
import io.sluice.it.bench.contract.BulkDepositsCode;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes thousands of deposits with a few transactions, which anvil signs. */
final class BulkDeposits {
  static final long BLOCK_GAS = 2_000_000_000;

  private static final int PER_TRANSACTION = 1_000;
  private static final long GAS_EACH = 200_000;
  private static final int WORD = Bytes32.LENGTH;
  private static final int DEPOSIT_BYTES = Integer.BYTES + 9 * WORD;
  private static final int DEPOSIT =
      selectorOf(
          "deposit((address,address,address,address,uint32,bytes32),address,address,uint128)");
  private static final int DEPOSIT_ALL = selectorOf("depositAll(address,address,bytes)");

  private final AnvilClient anvil;
  private final Address sender = Anvil.devKey(2).address();
  private final Address contract;

  /** One that creates a contract has no recipient. The gas is in hex. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  private record UnsignedTransaction(Address from, @Nullable Address to, String data, String gas) {}

  private record MinedReceipt(String status, @Nullable Address contractAddress) {}

  BulkDeposits(AnvilClient anvil) {
    this.anvil = anvil;
    String creation = send(null, BulkDepositsCode.CREATION, 10);
    this.contract = Objects.requireNonNull(receiptOf(creation).contractAddress());
  }

  /** It must hold the tokens. */
  Address contract() {
    return contract;
  }

  /** Returns once they are mined. All must be of this asset. */
  void make(Asset asset, List<LedgerCall.Deposit> deposits) {
    List<String> transactions = new ArrayList<>();
    for (int from = 0; from < deposits.size(); from += PER_TRANSACTION) {
      List<LedgerCall.Deposit> some =
          deposits.subList(from, Math.min(deposits.size(), from + PER_TRANSACTION));
      transactions.add(send(contract, encode(asset, some).toString(), some.size() + 1));
    }
    transactions.forEach(this::receiptOf);
  }

  /** By hand, because the generated wrapper would take minutes for so many. */
  private static Bytes encode(Asset asset, List<LedgerCall.Deposit> deposits) {
    int length = deposits.size() * DEPOSIT_BYTES;
    ByteBuffer data = ByteBuffer.allocate(Integer.BYTES + 5 * WORD + length).putInt(DEPOSIT_ALL);
    put(data, asset.token(), asset.ledger().contract());
    put(data, Amount.of(3 * WORD));
    put(data, Amount.of(length));
    for (LedgerCall.Deposit deposit : deposits) {
      ChannelParams params = deposit.params();
      put(data.putInt(DEPOSIT), params.alice().signer(), params.alice().payout());
      put(data, params.bob().signer(), params.bob().payout());
      put(data, Amount.of(params.disputeTimeout().toSeconds()));
      params.salt().writeTo(data);
      put(data, deposit.party(), deposit.asset());
      put(data, deposit.amount());
    }
    return Bytes.of(data.array());
  }

  private static void put(ByteBuffer data, Address first, Address second) {
    first.writeTo(data.position(data.position() + WORD - Address.LENGTH));
    second.writeTo(data.position(data.position() + WORD - Address.LENGTH));
  }

  private static void put(ByteBuffer data, Amount number) {
    number.writeTo(data.position(data.position() + WORD - Amount.LENGTH));
  }

  /** Gives the transaction's hash. */
  private String send(@Nullable Address to, String data, int deposits) {
    String gas = "0x" + Long.toHexString(deposits * GAS_EACH);
    return anvil
        .call(String.class, "eth_sendTransaction", new UnsignedTransaction(sender, to, data, gas))
        .orElseThrow();
  }

  private MinedReceipt receiptOf(String hash) {
    Supplier<Optional<MinedReceipt>> lookUp =
        () -> anvil.call(MinedReceipt.class, "eth_getTransactionReceipt", hash);
    Load.require(() -> lookUp.get().isPresent(), "a transaction was never mined");
    MinedReceipt receipt = lookUp.get().orElseThrow();
    if (!receipt.status().equals("0x1")) {
      throw new IllegalStateException("transaction " + hash + " reverted");
    }
    return receipt;
  }

  private static int selectorOf(String signature) {
    return ByteBuffer.wrap(Hashes.keccak(signature).toBytes()).getInt();
  }
}
