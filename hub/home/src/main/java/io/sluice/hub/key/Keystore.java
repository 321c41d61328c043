package io.sluice.hub.key;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.config.TextFile;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.text.Normalizer;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.web3j.utils.Numeric;

/** A private key encrypted in the Web3 keystore format, version 3, which wallets also read. */
public final class Keystore {
  /** How costly one guess at the password is. */
  public enum Strength {
    /** 256 MiB and about a second. */
    STANDARD(1 << 18),
    /** Only for keys that guard nothing, such as a devnet's. */
    LIGHT(1 << 10);

    private final int scryptCost;

    Strength(int scryptCost) {
      this.scryptCost = scryptCost;
    }
  }

  private static final int VERSION = 3;
  private static final String CIPHER = "aes-128-ctr";
  private static final int AES_BYTES = 16;
  private static final HexFormat HEX = HexFormat.of();

  private final String name;
  private final JsonNode json;

  private Keystore(String name, JsonNode json) {
    this.name = name;
    this.json = json;
  }

  public static Keystore read(Path file) {
    try {
      JsonNode json = new ObjectMapper().readTree(TextFile.read(file, Reason.INVALID_KEY));
      if (json.path("version").asInt() != VERSION) {
        throw Reason.INVALID_KEY.exception(
            file
                + (json.isMissingNode()
                    ? " is empty"
                    : " is not a keystore of version " + VERSION));
      }
      return new Keystore(file.toString(), json);
    } catch (JsonProcessingException e) {
      // The parser's message would quote the file, which may be a bare key.
      throw Reason.INVALID_KEY.exception(
          "%s, line %s: not a keystore, as it is not valid JSON: it was edited or cut short, or is another file"
              .formatted(file, e.getLocation() == null ? 1 : e.getLocation().getLineNr()));
    }
  }

  public static Keystore encrypt(PrivateKey key, String password, Strength strength) {
    SecureRandom random = new SecureRandom();
    byte[] salt = Bytes32.random(random).toBytes();
    byte[] iv = new byte[AES_BYTES];
    random.nextBytes(iv);

    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("version", VERSION)
        .put("id", UUID.randomUUID().toString())
        .put("address", HEX.formatHex(key.address().toBytes()));
    ObjectNode crypto = json.putObject("crypto").put("cipher", CIPHER).put("kdf", "scrypt");
    crypto.putObject("cipherparams").put("iv", HEX.formatHex(iv));
    crypto
        .putObject("kdfparams")
        .put("dklen", KeyDerivation.LENGTH)
        .put("n", strength.scryptCost)
        .put("r", 8)
        .put("p", 1)
        .put("salt", HEX.formatHex(salt));
    byte[] derived = derive(crypto, password);
    byte[] ciphertext = aesCtr(derived, iv, key.export().toBytes());
    crypto.put("ciphertext", HEX.formatHex(ciphertext));
    crypto.put("mac", HEX.formatHex(mac(derived, ciphertext)));
    return new Keystore("the keystore", json);
  }

  public PrivateKey decrypt(String password) {
    try {
      // Ethers capitalises this field.
      JsonNode crypto = json.has("Crypto") ? json.path("Crypto") : json.path("crypto");
      if (!crypto.path("cipher").asText().equals(CIPHER)) {
        throw new IllegalArgumentException("its cipher is not " + CIPHER);
      }
      byte[] iv = bytes(crypto.path("cipherparams"), "iv", AES_BYTES, AES_BYTES);
      byte[] ciphertext = bytes(crypto, "ciphertext", 1, Bytes32.LENGTH + 1);
      byte[] mac = bytes(crypto, "mac", Bytes32.LENGTH, Bytes32.LENGTH);
      for (String form : normalForms(password)) {
        byte[] derived = derive(crypto, form);
        if (MessageDigest.isEqual(mac, mac(derived, ciphertext))) {
          return checkedKey(aesCtr(derived, iv, ciphertext));
        }
      }
    } catch (IllegalArgumentException e) {
      throw Reason.INVALID_KEY.exception(name + " is not a usable keystore: " + e.getMessage());
    }
    throw Reason.WRONG_PASSWORD.exception("wrong password for " + name);
  }

  public String toJson() {
    return json.toPrettyString();
  }

  /**
   * Ethers normalises a password before it encrypts; geth takes it as typed. Systems differ in
   * whether an accent is a character of its own.
   */
  private static List<String> normalForms(String password) {
    return Stream.of(
            password,
            Normalizer.normalize(password, Normalizer.Form.NFKC),
            Normalizer.normalize(password, Normalizer.Form.NFD))
        .distinct()
        .toList();
  }

  private PrivateKey checkedKey(byte[] plain) {
    // Some wallets drop a key's leading zeros, and some add a sign byte.
    BigInteger scalar = new BigInteger(1, plain);
    if (scalar.bitLength() > Byte.SIZE * Bytes32.LENGTH) {
      throw new IllegalArgumentException("its key is too long");
    }
    PrivateKey key = new PrivateKey(Bytes32.of(Numeric.toBytesPadded(scalar, Bytes32.LENGTH)));
    // The MAC leaves out the iv, so only the address can show that it was damaged.
    if (json.hasNonNull("address")
        && !key.address()
            .equals(Address.of(bytes(json, "address", Address.LENGTH, Address.LENGTH)))) {
      throw new IllegalArgumentException("its key does not match its address");
    }
    return key;
  }

  private static byte[] derive(JsonNode crypto, String password) {
    JsonNode parameters = crypto.path("kdfparams");
    return KeyDerivation.derive(
        crypto.path("kdf").asText(),
        parameters,
        bytes(parameters, "salt", 1, Integer.MAX_VALUE),
        password.getBytes(StandardCharsets.UTF_8));
  }

  private static byte[] mac(byte[] derived, byte[] ciphertext) {
    ByteBuffer input = ByteBuffer.allocate(AES_BYTES + ciphertext.length);
    return Hashes.keccak(input.put(derived, AES_BYTES, AES_BYTES).put(ciphertext).array())
        .toBytes();
  }

  /** Counter mode is its own inverse. */
  private static byte[] aesCtr(byte[] derived, byte[] iv, byte[] input) {
    try {
      Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
      cipher.init(
          Cipher.ENCRYPT_MODE,
          new SecretKeySpec(derived, 0, AES_BYTES, "AES"),
          new IvParameterSpec(iv));
      return cipher.doFinal(input);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has AES", e);
    }
  }

  private static byte[] bytes(JsonNode parent, String field, int minLength, int maxLength) {
    String digits = Numeric.cleanHexPrefix(parent.path(field).asText());
    int length = digits.length() / 2;
    if (digits.length() % 2 != 0
        || length < minLength
        || length > maxLength
        || !digits.chars().allMatch(HexFormat::isHexDigit)) {
      throw new IllegalArgumentException("its " + field + " is missing or damaged");
    }
    return HEX.parseHex(digits);
  }
}
