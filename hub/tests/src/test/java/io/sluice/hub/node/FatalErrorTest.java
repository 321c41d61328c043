package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.Peer;
import io.sluice.PeerBuilder;
import io.sluice.Wallet;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.value.Bytes32;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** This JVM is the application: by Akka's default, the error would end the test run. */
class FatalErrorTest extends NetworkFixture {
  private volatile boolean broken;

  @Test
  void anErrorInAWalletFailsThePeerAndTheApplicationLives(@TempDir Path scratch) throws Exception {
    TestNode hub = network.hub();
    TestNode unused = network.stopped(false, PolicyConfig.DEFAULT);
    PeerBuilder builder =
        Peer.at(scratch.resolve("home"))
            .wallet(fragileWallet(unused))
            .settings(ConfigFile.of(unused.config()).text());
    String invoice = hub.invoice(2_000);

    try (Peer peer = builder.start()) {
      peer.deposit(peer.open(hub.endpoint()).join(), peer.money("0.000000000000005 TST")).join();
      network.catchUp();
      broken = true;
      CompletableFuture<?> payment = peer.pay(invoice, "one");

      assertThat(peer.failure().get(2, TimeUnit.MINUTES)).contains("fatal error");
      assertThat(payment).isNotCompleted();
    }

    broken = false;
    CompletableFuture<String> failure;
    try (Peer peer = builder.start()) {
      failure = peer.failure();
      assertThat(peer.pay(invoice, "one").join().amount().units())
          .as("tried again")
          .isEqualTo(2_000);
      assertThatThrownBy(peer.pay(invoice, "two")::join)
          .hasMessageContaining("paid by payment one");
    }
    assertThat(failure).isNotDone();
  }

  private Wallet fragileWallet(TestNode owner) {
    return new Wallet() {
      @Override
      public String address() {
        return owner.address.toString();
      }

      @Override
      public byte[] sign(byte[] digest) {
        if (broken) {
          throw new UnsatisfiedLinkError("the device's driver is gone");
        }
        return owner.key.sign(Bytes32.of(digest)).toBytes();
      }
    };
  }
}
