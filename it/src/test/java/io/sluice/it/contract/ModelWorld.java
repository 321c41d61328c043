package io.sluice.it.contract;

import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.it.contract.Books.Entry;
import io.sluice.it.contract.Odd.Manner;
import io.sluice.it.contract.Odd.Quirk;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.web3j.protocol.core.methods.response.TransactionReceipt;

/** A new ledger with odd tokens and recipients, and its model. It checks each call on both. */
final class ModelWorld {
  /**
   * A channel on chain and in the model.
   *
   * @param netInflow what its calls have brought into the ledger, read from the chain alone
   */
  record Twin(TestChannel real, ModelChannel model, Map<Address, BigInteger> netInflow) {}

  final TestLedger ledger;
  final ModelVault vault;
  final Map<LockHash, Instant> reveals = new HashMap<>();
  final List<Odd.Token> tokens;
  final List<Odd.Recipient> recipients;
  final List<Address> assets = new ArrayList<>(List.of(Address.ZERO));
  final List<Address> payees = new ArrayList<>();
  final List<Twin> channels = new ArrayList<>();

  private final Holdings holdings;
  private final Set<String> outcomes = new TreeSet<>();
  private Books onChain = new Books();

  ModelWorld(TestChain chain, Random random) {
    ledger = TestLedger.deploy(chain);
    vault = new ModelVault(ledger.address());
    holdings = chain.load(Holdings::load, chain.deploy(HoldingsCode.CREATION));
    tokens = Stream.generate(() -> Odd.Token.deploy(ledger, Quirk.NONE)).limit(2).toList();
    recipients =
        Stream.generate(() -> Odd.Recipient.deploy(chain, Manner.ACCEPTS)).limit(2).toList();
    tokens.forEach(token -> assets.add(token.address()));
    recipients.forEach(recipient -> payees.add(recipient.address()));
    payees.add(PrivateKey.random(random).address());
  }

  Twin add(TestChannel channel) {
    Twin twin = new Twin(channel, new ModelChannel(vault, reveals, channel), new HashMap<>());
    channels.add(twin);
    return twin;
  }

  void set(Odd.Token token, Quirk quirk) {
    token.become(quirk);
    vault.quirks.put(token.address(), quirk);
  }

  void set(Odd.Recipient recipient, Manner manner) {
    recipient.become(manner);
    vault.manners.put(recipient.address(), manner);
  }

  void block(Odd.Token token, Address payee, boolean blocked) {
    token.block(payee, blocked);
    Entry entry = new Entry(payee, token.address());
    if (blocked) {
      vault.blocked.add(entry);
    } else {
      vault.blocked.remove(entry);
    }
  }

  /** Mines a call that the model has already judged. It may move only this channel's funds. */
  void check(String name, Twin channel, Call call, boolean accepted) {
    TransactionReceipt receipt = call.mine();
    assertThat(receipt.isStatusOK()).as("whether %s succeeds", name).isEqualTo(accepted);
    outcomes.add(name + (accepted ? " accepted" : " refused"));
    if (!accepted) {
      return;
    }
    Books before = onChain;
    onChain = readBooks();
    for (Address asset : assets) {
      Address at = ledger.address();
      BigInteger inflow = onChain.inChannels(at, asset).subtract(before.inChannels(at, asset));
      assertThat(channel.netInflow().merge(asset, inflow, BigInteger::add))
          .as("what the channel has left after %s", name)
          .isNotNegative();
    }
    assertThat(onChain).as("the books after %s", name).isEqualTo(vault.books);

    Ledger.State state = channel.real().state();
    assertThat(state.status)
        .as("the status after %s", name)
        .isEqualTo(channel.model().status().ordinal());
    assertThat(state.deadline).isEqualTo(channel.model().deadline().getEpochSecond());
    assertThat(state.unpaidAssets).isEqualTo(channel.model().unpaidAssets());
  }

  /** Each kind of call so far, as accepted or refused. */
  Set<String> outcomes() {
    return outcomes;
  }

  void assertThatNothingIsLeft() {
    assertThat(onChain.credits()).isEmpty();
    assertThat(onChain.balances().keySet())
        .noneMatch(entry -> entry.owner().equals(ledger.address()));
    channels.forEach(channel -> assertThat(channel.netInflow().values()).allMatch(ZERO::equals));
  }

  private Books readBooks() {
    Address[] owners =
        Stream.concat(Stream.of(ledger.address()), payees.stream()).toArray(Address[]::new);
    List<?> answer =
        TestChain.read(
            holdings.read(
                ledger.address().toString(),
                Structs.of(owners),
                Structs.of(assets.toArray(Address[]::new))));
    Iterator<?> figures = answer.iterator();
    Books books = new Books();
    for (Address owner : owners) {
      for (Address asset : assets) {
        Books.add(books.balances(), new Entry(owner, asset), (BigInteger) figures.next());
        Books.add(books.credits(), new Entry(owner, asset), (BigInteger) figures.next());
      }
    }
    return books;
  }
}
