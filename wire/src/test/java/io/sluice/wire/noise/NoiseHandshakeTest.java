package io.sluice.wire.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.southernstorm.noise.protocol.CipherStatePair;
import com.southernstorm.noise.protocol.HandshakeState;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.noise.NoiseHandshake.Keys;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class NoiseHandshakeTest {
  private static final byte[] NOTHING = {};

  // The vector for Noise_NN_25519_ChaChaPoly_SHA256 that the Cacophony project publishes, in
  // vectors/cacophony.txt of https://github.com/haskell-cryptography/cacophony.
  private static final byte[] PROLOGUE = hex("4a6f686e2047616c74");
  private static final Bytes32 INITIATOR =
      Bytes32.parse("0x893e28b9dc6ca8d611ab664754b8ceb7bac5117349a4439a6b0569da977c464a");
  private static final Bytes32 RESPONDER =
      Bytes32.parse("0xbbdb4cdbd309f1a1f2e1456967fe288cadd6f712d65dc7b7793d5e63da6b375b");
  private static final Bytes32 HASH =
      Bytes32.parse("0x9223fec1b892ec9d0dc2fb3bbeb261f170d1ea679f9c44ccf34aa131b4f5d97e");
  private static final byte[][] PAYLOADS = {
    hex("4c756477696720766f6e204d69736573"),
    hex("4d757272617920526f746862617264"),
    hex("462e20412e20486179656b"),
    hex("4361726c204d656e676572"),
    hex("4a65616e2d426170746973746520536179"),
    hex("457567656e2042f6686d20766f6e2042617765726b")
  };
  private static final byte[][] MESSAGES = {
    hex(
        "ca35def5ae56cec33dc2036731ab14896bc4c75dbb07a61f879f8e3afa4c7944"
            + "4c756477696720766f6e204d69736573"),
    hex(
        "95ebc60d2b1fa672c1f46a8aa265ef51bfe38e7ccb39ec5be34069f144808843"
            + "a0ff96bdf86b579ef7dbf94e812a7470b903c20a85a87e3a1fe863264ae547"),
    hex("eb1a3e3d80c1792b1bb9cb0e1382f8d8322bfb1ca7c4c8517bb686"),
    hex("c781b198d2a974eb1da2c7d518c000cf6396de87ca540963c03713"),
    hex("c77048eb6919fdfe8fe45842bfc5b8d1ff50d1e20c717453ccdfe6176d805b996d"),
    hex("61834d7069dcfb7a1adf8d5ac910f83fa04c73a67789895c6f5f995c5db2ce88e49b124178")
  };

  @Test
  void bothEndsMatchThePublishedVector() {
    NoiseHandshake initiator = new NoiseHandshake(PROLOGUE, INITIATOR);

    assertThat(initiator.initiate(PAYLOADS[0])).isEqualTo(MESSAGES[0]);
    NoiseHandshake.Response response = responder().respond(MESSAGES[0], PAYLOADS[1]);
    assertThat(response.message()).isEqualTo(MESSAGES[1]);
    Keys[] ends = {initiator.finish(MESSAGES[1]), response.keys()};

    assertThat(ends).extracting(Keys::hash).containsOnly(HASH);
    for (int i = 2; i < MESSAGES.length; i++) {
      assertThat(ends[i % 2].sending().encrypt(PAYLOADS[i])).isEqualTo(MESSAGES[i]);
      assertThat(ends[1 - i % 2].receiving().decrypt(MESSAGES[i])).isEqualTo(PAYLOADS[i]);
    }
  }

  @Test
  void anotherImplementationAgreesAsTheResponder() throws Exception {
    NoiseHandshake ours = new NoiseHandshake(PROLOGUE, Samples.newWord());
    HandshakeState theirs = other(HandshakeState.RESPONDER);

    read(theirs, ours.initiate(NOTHING));

    assertAgree(ours.finish(write(theirs)), theirs);
  }

  @Test
  void anotherImplementationAgreesAsTheInitiator() throws Exception {
    HandshakeState theirs = other(HandshakeState.INITIATOR);

    NoiseHandshake.Response ours =
        new NoiseHandshake(PROLOGUE, Samples.newWord()).respond(write(theirs), NOTHING);
    read(theirs, ours.message());

    assertAgree(ours.keys(), theirs);
  }

  @Test
  void aMessageThatIsChangedRepeatedOrOutOfOrderIsRefused() {
    byte[] changed = MESSAGES[2].clone();
    changed[0] ^= 1;
    NoiseCipher used = receiving();
    used.decrypt(MESSAGES[2]);

    assertRefused(() -> receiving().decrypt(changed), "does not decrypt");
    assertRefused(() -> used.decrypt(MESSAGES[2]), "does not decrypt");
    assertRefused(() -> receiving().decrypt(MESSAGES[4]), "does not decrypt");
    assertRefused(() -> receiving().decrypt(new byte[15]), "shorter than its tag");
  }

  @Test
  void anotherPrologueAndAWeakKeyAreRefused() {
    NoiseHandshake stranger = new NoiseHandshake(NOTHING, INITIATOR);
    stranger.initiate(PAYLOADS[0]);

    assertRefused(() -> stranger.finish(MESSAGES[1]), "does not decrypt");
    assertRefused(() -> responder().respond(new byte[32], NOTHING), "small order");
    assertRefused(() -> responder().respond(new byte[31], NOTHING), "shorter than a key");
  }

  /** Past 256 messages, so that the order of the nonce's bytes counts. */
  private static void assertAgree(Keys ours, HandshakeState theirs) throws Exception {
    assertThat(ours.hash().toBytes()).isEqualTo(theirs.getHandshakeHash());
    CipherStatePair pair = theirs.split();
    for (int length = 0; length < 300; length++) {
      byte[] plain = Arrays.copyOf(Samples.newWord().toBytes(), length);
      byte[] sealed = new byte[length + NoiseCipher.TAG_BYTES];
      pair.getSender().encryptWithAd(null, plain, 0, sealed, 0, length);
      assertThat(ours.receiving().decrypt(sealed)).isEqualTo(plain);
      byte[] opened = new byte[length];
      pair.getReceiver()
          .decryptWithAd(null, ours.sending().encrypt(plain), 0, opened, 0, sealed.length);
      assertThat(opened).isEqualTo(plain);
    }
  }

  private static HandshakeState other(int role) throws Exception {
    HandshakeState state = new HandshakeState("Noise_NN_25519_ChaChaPoly_SHA256", role);
    state.setPrologue(PROLOGUE, 0, PROLOGUE.length);
    state.start();
    return state;
  }

  private static byte[] write(HandshakeState state) throws Exception {
    byte[] message = new byte[64];
    return Arrays.copyOf(message, state.writeMessage(message, 0, null, 0, 0));
  }

  private static void read(HandshakeState state, byte[] message) throws Exception {
    state.readMessage(message, 0, message.length, NOTHING, 0);
  }

  private static NoiseHandshake responder() {
    return new NoiseHandshake(PROLOGUE, RESPONDER);
  }

  private static NoiseCipher receiving() {
    return responder().respond(MESSAGES[0], PAYLOADS[1]).keys().receiving();
  }

  private static void assertRefused(Runnable action, String words) {
    assertThatThrownBy(action::run)
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining(words);
  }

  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text);
  }
}
