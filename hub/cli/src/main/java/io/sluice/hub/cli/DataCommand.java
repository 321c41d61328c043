package io.sluice.hub.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.UncheckedIOException;
import java.util.List;
import picocli.CommandLine.Option;

/** A command whose result can be printed for people or for programs. */
abstract class DataCommand extends Subcommand {
  @Option(names = "--json", description = "Print the result as JSON.")
  private boolean json;

  final boolean wantsJson() {
    return json;
  }

  final void report(JsonNode result, Runnable forPeople) {
    report(result, true, forPeople);
  }

  final void report(List<JsonNode> results, Runnable forPeople) {
    report(JsonNodeFactory.instance.arrayNode().addAll(results), forPeople);
  }

  /** For one of many results that come over time. */
  final void reportLine(JsonNode result, Runnable forPeople) {
    report(result, false, forPeople);
  }

  private void report(JsonNode result, boolean indented, Runnable forPeople) {
    if (!json) {
      forPeople.run();
      return;
    }
    ObjectWriter writer = new ObjectMapper().writer().with(JsonWriteFeature.ESCAPE_NON_ASCII);
    try {
      (indented ? writer.withDefaultPrettyPrinter() : writer)
          .writeValueAsString(result)
          .lines()
          .forEach(this::print);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
