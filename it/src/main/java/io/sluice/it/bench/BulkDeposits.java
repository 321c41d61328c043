package io.sluice.it.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.devnet.Anvil;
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

  private final RpcClient anvil;
  private final Address sender = Anvil.devKey(2).address();
  private final Address contract;

  BulkDeposits(RpcClient anvil) {
    this.anvil = anvil;
    JsonNode creation = send(RpcClient.params().put("data", BulkDepositsCode.CREATION), 10);
    this.contract = Address.parse(receiptOf(creation).path("contractAddress").asText());
  }

  /** It must hold the tokens. */
  Address contract() {
    return contract;
  }

  /** Returns once they are mined. All must be of this asset. */
  void make(Asset asset, List<LedgerCall.Deposit> deposits) {
    List<JsonNode> transactions = new ArrayList<>();
    for (int from = 0; from < deposits.size(); from += PER_TRANSACTION) {
      List<LedgerCall.Deposit> some =
          deposits.subList(from, Math.min(deposits.size(), from + PER_TRANSACTION));
      transactions.add(
          send(
              RpcClient.params()
                  .put("to", contract.toString())
                  .put("data", encode(asset, some).toString()),
              some.size() + 1));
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

  private JsonNode send(ObjectNode transaction, int deposits) {
    transaction
        .put("from", sender.toString())
        .put("gas", "0x" + Long.toHexString(deposits * GAS_EACH));
    return anvil.call("eth_sendTransaction", transaction.arrayNode().add(transaction));
  }

  private JsonNode receiptOf(JsonNode hash) {
    ArrayNode params = RpcClient.params().arrayNode().add(hash);
    Load.require(
        () -> anvil.call("eth_getTransactionReceipt", params).isObject(),
        "a transaction was never mined");
    JsonNode receipt = anvil.call("eth_getTransactionReceipt", params);
    if (!receipt.path("status").asText().equals("0x1")) {
      throw new IllegalStateException("transaction " + hash + " reverted");
    }
    return receipt;
  }

  private static int selectorOf(String signature) {
    return ByteBuffer.wrap(Hashes.keccak(signature).toBytes()).getInt();
  }
}
