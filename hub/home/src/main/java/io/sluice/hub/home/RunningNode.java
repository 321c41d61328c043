package io.sluice.hub.home;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.sluice.hub.config.TextFile;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where a running node really listens, which its settings do not say when they ask for port 0.
 *
 * @param wire null for a node with no open port
 * @param checkout null unless it serves the checkout page
 * @param web null unless it takes peers over WebSocket
 */
public record RunningNode(
    long pid,
    URI apiUrl,
    @Nullable Endpoint wire,
    @Nullable Endpoint checkout,
    @Nullable Endpoint web) {
  static final String FILE = "run.json";

  private static final int VERSION = 1;

  /** Empty unless a node has started in this home and its process is still alive. */
  public static Optional<RunningNode> in(Path home) {
    Path file = home.resolve(FILE);
    // Before and after: a node that starts or stops makes the file appear or vanish meanwhile.
    if (Files.notExists(file)) {
      return Optional.empty();
    }
    try {
      return Optional.of(parse(file, TextFile.read(file, Reason.STORAGE_FAILED)))
          .filter(node -> ProcessHandle.of(node.pid()).isPresent());
    } catch (RefusedException e) {
      if (Files.notExists(file)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  private static RunningNode parse(Path file, String text) {
    try {
      JsonNode json = new ObjectMapper().readTree(text);
      if (json.path("version").asInt() != VERSION) {
        throw new IllegalArgumentException("unknown version");
      }
      return new RunningNode(
          json.required("pid").asLong(),
          URI.create(json.required("apiUrl").asText()),
          endpointIn(json.path("wire")),
          endpointIn(json.path("checkout")),
          endpointIn(json.path("web")));
    } catch (JsonProcessingException | IllegalArgumentException e) {
      throw Reason.STORAGE_FAILED.exception(
          file + " is damaged or from another release: restart the node");
    }
  }

  private static @Nullable Endpoint endpointIn(JsonNode field) {
    return field.isTextual() ? Endpoint.parse(field.asText()) : null;
  }

  String toJson() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("version", VERSION)
        .put("pid", pid)
        .put("apiUrl", apiUrl.toString())
        .put("wire", wire == null ? null : wire.toString())
        .put("checkout", checkout == null ? null : checkout.toString())
        .put("web", web == null ? null : web.toString())
        .toString();
  }
}
