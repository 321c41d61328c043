package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.hub.cli.Main;
import io.sluice.hub.cli.terminal.Terminal;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.stream.Stream;

/** What a command came to. */
record Result(int status, String out, String err) {
  /** Runs it in this JVM, which is the launcher's code without a JVM's start. */
  static Result of(Object... arguments) {
    return typedAt(null, arguments);
  }

  static Result typedAt(Terminal terminal, Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.executeAt(
            terminal,
            new PrintWriter(out, true),
            new PrintWriter(err, true),
            Stream.of(arguments).map(Object::toString).toArray(String[]::new));
    return new Result(status, out.toString(), err.toString());
  }

  static Result at(Path home, Object... arguments) {
    return of(Stream.concat(Stream.of("--home", home), Stream.of(arguments)).toArray());
  }

  /** The output of a command that must have succeeded, with single spaces between its columns. */
  String text() {
    assertThat(status).as(err).isZero();
    return out.replaceAll(" +", " ").strip();
  }

  JsonNode json() {
    try {
      return new ObjectMapper().readTree(text());
    } catch (JsonProcessingException e) {
      throw new AssertionError("not JSON: " + out, e);
    }
  }

  void failedWith(String... causes) {
    assertThat(err).contains(causes).doesNotContain("Exception");
    assertThat(err).as("no base units").doesNotContainPattern("base units| wei\\b| [0-9]{16,}\\b");
    assertThat(status).as(err).isEqualTo(1);
  }
}
