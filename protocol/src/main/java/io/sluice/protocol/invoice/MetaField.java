package io.sluice.protocol.invoice;

import java.util.Base64;
import java.util.Optional;

/** Bytes for the payee in a lock's metadata. They are its last word, after any part's tag. */
enum MetaField {
  SEALED("sealed:"),
  REFUND("refund:");

  private final String prefix;

  MetaField(String prefix) {
    this.prefix = prefix;
  }

  String format(byte[] bytes) {
    return prefix + Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }

  Optional<byte[]> in(String meta) {
    int start = meta.lastIndexOf(' ') + 1;
    if (!meta.startsWith(prefix, start)) {
      return Optional.empty();
    }
    try {
      return Optional.of(Base64.getUrlDecoder().decode(meta.substring(start + prefix.length())));
    } catch (IllegalArgumentException notBase64) {
      return Optional.empty();
    }
  }
}
