package io.sluice.it.payments;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.http.RpcClient;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;

/**
 * What every wallet of a devnet must hold once its channels are closed, kept apart from the nodes.
 */
final class ExpectedBalances {
  private final Description devnet;
  private final RpcClient provider;
  private final long firstBlock;
  private final Map<Account, BigInteger> expected = new HashMap<>();

  private record Account(String node, Address asset) {}

  /** Starts from the wallets and the deposits of a new devnet. */
  ExpectedBalances(Description devnet) {
    this.devnet = devnet;
    this.provider = new RpcClient(devnet.chain().rpcUrl(), "none");
    this.firstBlock = head() + 1;
    Map<Address, BigInteger> deposits =
        Map.of(
            devnet.chain().token(), BigInteger.TEN.pow(21), Address.ZERO, BigInteger.TEN.pow(19));
    for (String node : Devnet.NODES) {
      BigInteger channels = BigInteger.valueOf(node.equals(Devnet.HUB) ? 2 : 1);
      deposits.forEach(
          (asset, deposit) ->
              add(
                  node,
                  asset,
                  balance(devnet.node(node).address(), asset).add(deposit.multiply(channels))));
    }
  }

  /** The hub charges a thousandth on top, rounded up. */
  void paid(String payer, String payee, Address asset, long amount) {
    long fee = (amount + 999) / 1_000;
    add(payer, asset, BigInteger.valueOf(-amount - fee));
    add(Devnet.HUB, asset, BigInteger.valueOf(fee));
    add(payee, asset, BigInteger.valueOf(amount));
  }

  void assertTheChainAgrees() {
    Map<Address, BigInteger> gas = gasSpent();
    expected.forEach(
        (account, units) -> {
          Address owner = devnet.node(account.node()).address();
          BigInteger spent =
              account.asset().isZero() ? gas.getOrDefault(owner, BigInteger.ZERO) : BigInteger.ZERO;
          assertThat(balance(owner, account.asset()))
              .as(account.toString())
              .isEqualTo(units.subtract(spent));
          assertThat(balance(devnet.chain().ledger(), account.asset()))
              .as("left in the ledger")
              .isZero();
        });
  }

  private Map<Address, BigInteger> gasSpent() {
    Map<Address, BigInteger> spent = new HashMap<>();
    for (long block = head(); block >= firstBlock; block--) {
      for (JsonNode receipt :
          provider.call(
              "eth_getBlockReceipts",
              JsonNodeFactory.instance.arrayNode().add("0x" + Long.toHexString(block)))) {
        spent.merge(
            Address.parse(receipt.get("from").asText()),
            number(receipt.get("gasUsed")).multiply(number(receipt.get("effectiveGasPrice"))),
            BigInteger::add);
      }
    }
    return spent;
  }

  private void add(String node, Address asset, BigInteger units) {
    expected.merge(new Account(node, asset), units, BigInteger::add);
  }

  private BigInteger balance(Address owner, Address asset) {
    try (Wallets wallets = Wallets.connect(devnet.chain().rpcUrl())) {
      return wallets.balance(asset, owner);
    }
  }

  private long head() {
    return number(provider.call("eth_blockNumber", JsonNodeFactory.instance.arrayNode()))
        .longValueExact();
  }

  private static BigInteger number(JsonNode hex) {
    return new BigInteger(hex.asText().substring(2), 16);
  }
}
