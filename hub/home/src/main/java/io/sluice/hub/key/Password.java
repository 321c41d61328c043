package io.sluice.hub.key;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A password and where it came from, so that a refusal can say what may be wrong with it.
 *
 * @param file null if it was typed, or given in code
 */
public record Password(String text, @Nullable Path file) {
  public static Password typed(String text) {
    return new Password(text, null);
  }

  public static Password in(Path file) {
    return new Password(PasswordFile.read(file), file);
  }

  /** An empty password is tried too, since a wallet's keystore may have one. */
  public PrivateKey unlock(Keystore keystore) {
    try {
      return keystore.decrypt(text);
    } catch (RefusedException e) {
      throw e.reason() == Reason.WRONG_PASSWORD
          ? Reason.WRONG_PASSWORD.exception(e.failure().detail() + ": " + likelyCauses())
          : e;
    }
  }

  public Keystore lock(PrivateKey key, Keystore.Strength strength) {
    if (text.isEmpty()) {
      throw Reason.INVALID_KEY.exception(
          "the password is empty, which would leave the key unprotected"
              + (file == null ? "" : ": write one into " + file));
    }
    return Keystore.encrypt(key, text, strength);
  }

  /** What its owner may not know to be a part of it. Each fits after "the password". */
  public List<String> oddities() {
    List<String> found = new ArrayList<>();
    if (text.matches("(?s)\\h.*|.*\\h")) {
      found.add("starts or ends with a space");
    }
    if (text.strip().matches("[\"'\\p{Pi}\u201e].*[\"'\\p{Pi}\\p{Pf}]")) {
      found.add("is in quotes");
    }
    if (text.matches("(?s).*[\\p{Cf}\\p{Cc}\u00a0].*")) {
      found.add("has an invisible character");
    }
    return found;
  }

  @Override
  public String toString() {
    return "Password[hidden]";
  }

  private String likelyCauses() {
    if (text.isEmpty()) {
      return file == null ? "none was given" : "the password file " + file + " is empty";
    }
    String subject = file == null ? "the password" : "the password in " + file;
    return oddities().isEmpty()
        ? subject + " is mistyped, or is that of another key"
        : "%s %s, which counts as part of it; or it is mistyped, or is that of another key"
            .formatted(subject, String.join(" and ", oddities()));
  }
}
