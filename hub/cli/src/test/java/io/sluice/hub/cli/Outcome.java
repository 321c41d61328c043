package io.sluice.hub.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;

/** What a command, run inside this JVM, came to. */
public record Outcome(int status, String out, String err) {
  public static Outcome of(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.execute(
            new PrintWriter(out, true),
            new PrintWriter(err, true),
            Stream.of(arguments).map(Object::toString).toArray(String[]::new));
    return new Outcome(status, out.toString(), err.toString());
  }

  public String succeeded() {
    assertThat(status).as(err).isZero();
    return out;
  }

  public JsonNode json() throws IOException {
    return new ObjectMapper().readTree(succeeded());
  }

  public void failed(int expectedStatus, String cause) {
    assertThat(err).contains(cause).doesNotContain("\tat ");
    assertThat(status).as(err).isEqualTo(expectedStatus);
  }
}
