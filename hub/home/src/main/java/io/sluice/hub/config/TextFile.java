package io.sluice.hub.config;

import com.fasterxml.jackson.core.ErrorReportConfiguration;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.io.ContentReference;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.ByteSourceJsonBootstrapper;
import com.fasterxml.jackson.core.util.BufferRecycler;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;

/** Reads a small file as editors and shells save it: UTF-8 or UTF-16, with any line ending. */
public final class TextFile {
  private static final int MAX_BYTES = 1 << 20;
  private static final String BYTE_ORDER_MARK = "\uFEFF";

  private TextFile() {}

  /** The text, with no byte-order mark and with a line feed for every line ending. */
  public static String read(Path file, Reason whenUnreadable) {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (IOException e) {
      throw whenUnreadable.exception("cannot read " + file + ": " + describe(e));
    }
    if (bytes.length > MAX_BYTES) {
      throw whenUnreadable.exception(file + " is larger than 1 MiB: is it the right file?");
    }
    String text =
        decode(bytes)
            .orElseThrow(
                () ->
                    whenUnreadable.exception(
                        file
                            + " is neither UTF-8 nor UTF-16 text: save it as UTF-8, and not as a document"));
    if (text.startsWith("{\\rtf")) {
      throw whenUnreadable.exception(file + " was saved as rich text: save it as plain text");
    }
    return text.replaceFirst("^" + BYTE_ORDER_MARK + "+", "").replaceAll("\r\n?", "\n");
  }

  /** The cause in words, where the exception's own message is only a path. */
  public static String describe(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file";
    }
    return e instanceof AccessDeniedException
        ? "permission denied"
        : String.valueOf(e.getMessage());
  }

  private static Optional<String> decode(byte[] bytes) {
    try {
      String text = charsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      return text.indexOf(0) < 0 ? Optional.of(text) : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** Jackson's detection goes by the byte-order mark and by zero bytes, so it fits any text. */
  private static Charset charsetOf(byte[] bytes) throws IOException {
    // It reads a mark only from four bytes or more.
    if (bytes.length == 2 && new String(bytes, StandardCharsets.UTF_16).isEmpty()) {
      return StandardCharsets.UTF_16;
    }
    IOContext context =
        new IOContext(
            StreamReadConstraints.defaults(),
            StreamWriteConstraints.defaults(),
            ErrorReportConfiguration.defaults(),
            new BufferRecycler(),
            ContentReference.unknown(),
            false);
    return Charset.forName(
        new ByteSourceJsonBootstrapper(context, bytes, 0, bytes.length)
            .detectEncoding()
            .getJavaName());
  }
}
