package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Hex;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.web3j.abi.EventEncoder;
import org.web3j.abi.datatypes.Event;
import org.web3j.protocol.core.DefaultBlockParameter;
import org.web3j.protocol.core.methods.request.EthFilter;
import org.web3j.protocol.core.methods.response.Log;
import org.web3j.utils.Numeric;

class LogsIT extends OnAnvil {
  @Test
  void aBareKeyFindsItsChannelAndSettlesItFromLogsAlone() {
    fund(token, 100, 50);
    Secret secret = newSecret();
    Lock lock = lock(1, token, 7, secret, chain.now().plusSeconds(50));
    channel
        .dispute(withLocks(half(alice, 3, paid(ETH, 0), paid(token, 30)), lock), channel.bobEmpty())
        .succeeds();
    channel.dispute(channel.aliceEmpty(), half(bob, 2, paid(token, 5))).succeeds();
    ledger.reveal(secret).succeeds();

    var disputed = Ledger.getDisputedEventFromLog(last(Ledger.DISPUTED_EVENT, channel.id()));
    settleFromLogs(
            halfIn(disputed.aliceHalfBlock, disputed.aliceHalfHash),
            halfIn(disputed.bobHalfBlock, disputed.bobHalfHash))
        .at(Instant.ofEpochSecond(disputed.deadline.longValueExact()))
        .succeeds();

    assertReceived(token, 68, 82);
  }

  @Test
  void logsAlonePayOutAnAssetThatACloseLeftBehind() {
    fund(token, 100, 50);
    var close = channel.close(half(alice, 3, paid(token, 30)), channel.bobEmpty()).succeeds();

    var held = Ledger.getHalfHeldEvents(close);
    settleFromLogs(held.get(0).half, held.get(1).half).succeeds();

    assertReceived(token, 70, 80);
  }

  @Test
  void aRevealIsRecordedOnceAndItsRecordLeadsToTheSecret() {
    Secret secret = newSecret();
    byte[] hash = secret.hash().value().toBytes();
    var first = ledger.reveal(secret, newSecret(), secret).succeeds();
    long time = chain.now().getEpochSecond();
    var again = ledger.reveal(secret).succeeds();

    List<?> record = TestChain.read(ledger.wrapper().revealsOf(List.of(new byte[32], hash)));

    assertThat(Ledger.getRevealedEvents(first)).hasSize(2);
    assertThat(again.getLogs()).isEmpty();
    assertThat(record)
        .isEqualTo(
            List.of(
                new Ledger.Reveal(BigInteger.ZERO, BigInteger.ZERO),
                new Ledger.Reveal(BigInteger.valueOf(time), first.getBlockNumber())));
    Log log = last(Ledger.REVEALED_EVENT, hash);
    assertThat(log.getBlockNumber()).isEqualTo(first.getBlockNumber());
    assertThat(Ledger.getRevealedEventFromLog(log).secret).isEqualTo(secret.value().toBytes());
  }

  @Test
  void logsOfEveryKindAreNumberedWithoutAGapUpToTheCount() {
    Odd.Recipient refusing = Odd.Recipient.deploy(chain, Odd.Manner.REVERTS);
    useChannelPaying(refusing.address(), newAddress());
    fund(ETH, 100, 50);
    Half half = half(alice, 1, total(ETH, 0, 10));
    channel.withdraw(half, order(alice, ETH, 0, 10, newAddress(), 0)).succeeds();
    ledger.reveal(newSecret()).succeeds();
    channel.disputeThenSettle(half, channel.bobEmpty(), ETH).succeeds();
    refusing.become(Odd.Manner.CALLS_BACK);
    refusing.callBackWith(ledger.reveal(newSecret()));
    ledger.claim(refusing.address(), ETH, refusing.address()).succeeds();

    List<Log> logs = ledger.logs(ledger.wholeHistory());

    long count = TestChain.read(ledger.wrapper().logCount()).longValueExact();
    assertThat(logs.stream().map(log -> log.getTopics().get(0)).distinct()).hasSize(10);
    assertThat(
            logs.stream().map(log -> Numeric.toBigInt(log.getData().substring(0, 66)).longValue()))
        .containsExactlyElementsOf(LongStream.rangeClosed(1, count).boxed().toList());
  }

  /** Knows only Bob's address and the halves. */
  private Call settleFromLogs(Ledger.Half aliceHalf, Ledger.Half bobHalf) {
    EthFilter asBob =
        ledger
            .wholeHistory()
            .addSingleTopic(EventEncoder.encode(Ledger.OPENED_EVENT))
            .addNullTopic()
            .addNullTopic()
            .addSingleTopic(
                Hex.format(Numeric.toBytesPadded(new BigInteger(1, bob.address().toBytes()), 32)));
    var opened = Ledger.getOpenedEventFromLog(ledger.logs(asBob).get(0));
    var params =
        new Ledger.Channel(
            opened.aliceSigner,
            opened.alicePayout,
            opened.bobSigner,
            opened.bobPayout,
            opened.disputeTimeout,
            opened.salt);
    String asset =
        Ledger.getDepositedEventFromLog(last(Ledger.DEPOSITED_EVENT, opened.channelId)).asset;
    return ledger.call(ledger.wrapper().settle(params, aliceHalf, bobHalf, List.of(asset)));
  }

  private Ledger.Half halfIn(BigInteger blockNumber, byte[] hash) {
    DefaultBlockParameter block = DefaultBlockParameter.valueOf(blockNumber);
    EthFilter filter =
        new EthFilter(block, block, ledger.address().toString())
            .addSingleTopic(EventEncoder.encode(Ledger.HALFHELD_EVENT))
            .addNullTopic()
            .addSingleTopic(Hex.format(hash));
    return Ledger.getHalfHeldEventFromLog(ledger.logs(filter).get(0)).half;
  }

  private Log last(Event event, byte[] firstTopic) {
    List<Log> logs =
        ledger.logs(
            ledger
                .wholeHistory()
                .addSingleTopic(EventEncoder.encode(event))
                .addSingleTopic(Hex.format(firstTopic)));
    return logs.get(logs.size() - 1);
  }
}
