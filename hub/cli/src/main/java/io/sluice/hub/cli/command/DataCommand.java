package io.sluice.hub.cli.command;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import io.sluice.hub.json.Mappings;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Supplier;
import picocli.CommandLine.Option;

/** A command whose result can be printed for people or for programs. */
public abstract class DataCommand extends Subcommand {
  @Option(names = "--json", description = "Print the result as JSON.")
  private boolean json;

  public final boolean wantsJson() {
    return json;
  }

  /** Prints a public record as the API would write it, or else runs the text output. */
  public final void report(Record result, Runnable forPeople) {
    report(() -> Mappings.toJson(result), true, forPeople);
  }

  public final void report(List<? extends Record> results, Runnable forPeople) {
    report(() -> Mappings.toJson(results), true, forPeople);
  }

  /** For a result whose JSON form is not the API's. */
  public final void report(JsonNode result, Runnable forPeople) {
    report(() -> result, true, forPeople);
  }

  /** For one of many results that come over time. */
  public final void reportLine(Record result, Runnable forPeople) {
    report(() -> Mappings.toJson(result), false, forPeople);
  }

  private void report(Supplier<JsonNode> result, boolean indented, Runnable forPeople) {
    if (!json) {
      forPeople.run();
      return;
    }
    ObjectWriter writer = new ObjectMapper().writer().with(JsonWriteFeature.ESCAPE_NON_ASCII);
    try {
      (indented ? writer.withDefaultPrettyPrinter() : writer)
          .writeValueAsString(result.get())
          .lines()
          .forEach(this::print);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
