package io.sluice.persistence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** What the module's tests share. */
public final class Checks {
  private Checks() {}

  public static int size(int usual, int soak) {
    return Boolean.getBoolean("sluice.soak") ? soak : usual;
  }

  public static ConditionFactory patiently() {
    return Awaitility.await().pollInterval(Duration.ofMillis(10)).atMost(Duration.ofMinutes(2));
  }

  public static RefusedException refusalOf(ThrowingCallable call) {
    Throwable error = catchThrowable(call);
    assertThat(error).as("the refusal").isNotNull();
    return RefusedException.in(error).orElseThrow(() -> new AssertionError("No reason", error));
  }

  public static void assertRefused(ThrowingCallable call, Reason reason, String words) {
    RefusedException refusal = refusalOf(call);
    assertThat(refusal).hasMessageContaining(words);
    assertThat(refusal.reason()).isEqualTo(reason);
  }

  /** The names and bytes of a directory's files. */
  public static Map<String, ByteBuffer> contentOf(Path directory) throws IOException {
    Map<String, ByteBuffer> content = new TreeMap<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
      for (Path file : files) {
        content.put(file.getFileName().toString(), ByteBuffer.wrap(Files.readAllBytes(file)));
      }
    }
    return content;
  }

  /** Makes a directory hold these files and no others. */
  public static void setContent(Path directory, Map<String, ByteBuffer> content)
      throws IOException {
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(Files.createDirectories(directory))) {
      for (Path file : files) {
        Files.delete(file);
      }
    }
    for (Map.Entry<String, ByteBuffer> file : content.entrySet()) {
      Files.write(directory.resolve(file.getKey()), file.getValue().array());
    }
  }
}
