package io.sluice.it.contract;

import static io.sluice.it.contract.Vectors.ALL;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.contract.LedgerCode;
import io.sluice.hub.devnet.Anvil;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The contract has the digests that ethers has: it takes the signatures that ethers made. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ContractVectorsIT {
  private TestChain chain;
  private TestChannel channel;
  private Object funded;

  @BeforeAll
  void putALedgerWhereTheVectorsNameIt(@TempDir Path directory) throws IOException {
    chain =
        new TestChain(
            Anvil.Options.loggingTo(directory.resolve("anvil.log"))
                .withChainId(Vectors.LEDGER.chainId()));
    chain.rpc("anvil_setCode", Vectors.LEDGER.contract().toString(), LedgerCode.RUNTIME);
    channel =
        new TestChannel(
            TestLedger.at(chain, Vectors.LEDGER), Vectors.CHANNEL, Vectors.ALICE, Vectors.BOB);
    channel.deposit(Vectors.ALICE, Address.ZERO, 100).succeeds();
    funded = chain.rpc("evm_snapshot");
  }

  @AfterEach
  void undoTheCalls() {
    chain.rpc("evm_revert", funded);
    funded = chain.rpc("evm_snapshot");
  }

  @AfterAll
  void stopChain() {
    chain.close();
  }

  @Test
  void channelIdsAgree() {
    for (JsonNode vector : Vectors.of("channels")) {
      byte[] id =
          TestChain.read(
              channel.ledger().wrapper().channelIdOf(Structs.of(Vectors.channel(vector))));
      assertThat(Bytes32.of(id)).isEqualTo(Vectors.word(vector, "digest"));
    }
  }

  @Test
  void everyHalfIsHeldUnderItsHash() {
    for (JsonNode vector : Vectors.of("halves")) {
      Ledger.SignedHalf signed = coSigned(vector);
      if (isAlices(vector)) {
        disputeWithAlices(signed).succeeds();
      } else {
        channel.dispute(channel.coSigned(channel.aliceEmpty()), signed, request(0)).succeeds();
      }

      Ledger.State state = channel.state();
      assertThat(Bytes32.of((isAlices(vector) ? state.alice : state.bob).hash))
          .isEqualTo(Vectors.word(vector, "structHash"));
      undoTheCalls();
    }
  }

  @Test
  void withdrawalsPassTheirSignatureChecks() {
    List<JsonNode> vectors = Vectors.of("withdrawals");
    withdraw(vectors.get(0)).succeeds();
    // No channel can hold the extreme sum, but this error comes after every signature is checked.
    withdraw(vectors.get(1)).revertsWith("WithdrawalOutOfOrder");
  }

  @Test
  void theCloseIsPaidOut() {
    JsonNode close = ALL.get("close");
    Half aliceHalf = Vectors.half(Vectors.halfNamed(close.at("/halves/0")));
    Half bobHalf = Vectors.half(Vectors.halfNamed(close.at("/halves/1")));

    channel
        .close(aliceHalf, bobHalf, compact(close, 0), compact(close, 1), Address.ZERO)
        .succeeds();

    assertThat(chain.balance(channel.bobPayout(), Address.ZERO)).isEqualTo(100);
  }

  @Test
  void aHighSIsRefused() {
    Ledger.SignedHalf good = coSigned(Vectors.halfNamed(ALL.at("/highS/half")));
    Signature mirrored = Vectors.signature(ALL.get("highS"));
    for (int topBit : new int[] {0x00, 0x80}) {
      byte[] s = mirrored.s().toBytes();
      s[0] = (byte) (s[0] & 0x7f | topBit);
      Ledger.Signature bad = new Ledger.Signature(mirrored.r().toBytes(), s);
      disputeWithAlices(new Ledger.SignedHalf(good.half, bad, good.payeeSignature))
          .revertsWith("BadSignature");
    }
  }

  private Call disputeWithAlices(Ledger.SignedHalf half) {
    return channel.dispute(half, channel.coSigned(channel.bobEmpty()), request(1));
  }

  private Call withdraw(JsonNode vector) {
    return channel.withdraw(
        coSigned(Vectors.halfNamed(vector.get("half"))),
        Vectors.withdrawal(vector),
        compact(vector, 0));
  }

  private static boolean isAlices(JsonNode half) {
    return Vectors.CHANNEL.isAlice(Vectors.half(half).payer());
  }

  private static Ledger.SignedHalf coSigned(JsonNode half) {
    int payer = isAlices(half) ? 0 : 1;
    return new Ledger.SignedHalf(
        Structs.of(Vectors.half(half)), compact(half, payer), compact(half, 1 - payer));
  }

  private static Ledger.Signature request(int signer) {
    return compact(ALL.get("disputeRequest"), signer);
  }

  private static Ledger.Signature compact(JsonNode vector, int signer) {
    JsonNode signed = vector.get("signatures").get(signer);
    return new Ledger.Signature(
        Vectors.word(signed, "r").toBytes(), Vectors.word(signed, "yParityAndS").toBytes());
  }
}
