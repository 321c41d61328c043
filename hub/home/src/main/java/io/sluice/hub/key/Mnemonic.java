package io.sluice.hub.key;

import io.sluice.hub.config.TextFile;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.web3j.crypto.Bip32ECKeyPair;
import org.web3j.crypto.MnemonicUtils;
import org.web3j.utils.Numeric;

/** Derives a key from English BIP-39 words. No error repeats a word. */
public final class Mnemonic {
  /** The first account of most Ethereum wallets. */
  public static final String DEFAULT_PATH = "m/44'/60'/0'/0/0";

  private static final Set<Integer> WORD_COUNTS = Set.of(12, 15, 18, 21, 24);

  private Mnemonic() {}

  public static PrivateKey readKey(Path file, String derivationPath) {
    int[] path = parsePath(derivationPath);
    String text =
        Normalizer.normalize(TextFile.read(file, Reason.INVALID_KEY), Normalizer.Form.NFKD);
    // Numbers are refused and not dropped: a list in two columns would give the words out of order.
    List<String> words =
        Pattern.compile("[\\s\\p{P}]+")
            .splitAsStream(text.replaceAll("\\p{Cf}", "").toLowerCase(Locale.ROOT))
            .filter(word -> !word.isEmpty())
            .toList();
    if (!WORD_COUNTS.contains(words.size())) {
      throw Reason.INVALID_KEY.exception(
          file
              + " must hold 12, 15, 18, 21 or 24 words, not "
              + words.size()
              + ": write them in their order, with no numbers or title");
    }
    for (int i = 0; i < words.size(); i++) {
      if (!MnemonicUtils.getWords().contains(words.get(i))) {
        throw Reason.INVALID_KEY.exception(
            "word " + (i + 1) + " of " + file + " is not in the English BIP-39 list");
      }
    }
    String phrase = String.join(" ", words);
    if (!MnemonicUtils.validateMnemonic(phrase)) {
      throw Reason.INVALID_KEY.exception(
          "the words in " + file + " fail their checksum: one is wrong or out of order");
    }
    Bip32ECKeyPair master = Bip32ECKeyPair.generateKeyPair(MnemonicUtils.generateSeed(phrase, ""));
    BigInteger scalar = Bip32ECKeyPair.deriveKeyPair(master, path).getPrivateKey();
    return new PrivateKey(Bytes32.of(Numeric.toBytesPadded(scalar, Bytes32.LENGTH)));
  }

  private static int[] parsePath(String path) {
    if (!path.matches("m(/[0-9]{1,9}['h]?){1,32}")) {
      throw Reason.INVALID_KEY.exception("expected a derivation path such as " + DEFAULT_PATH);
    }
    return Stream.of(path.split("/", -1)).skip(1).mapToInt(Mnemonic::parseStep).toArray();
  }

  private static int parseStep(String step) {
    String index = step.replaceFirst("['h]", "");
    return Integer.parseInt(index) | (index.equals(step) ? 0 : Bip32ECKeyPair.HARDENED_BIT);
  }
}
