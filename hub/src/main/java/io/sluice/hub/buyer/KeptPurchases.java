package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.view.Json;
import io.sluice.protocol.value.Hashes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpRequest;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Payments that have bought nothing yet: a file each in the home, until the same request is made
 * again.
 */
final class KeptPurchases {
  private static final Logger LOG = LoggerFactory.getLogger(KeptPurchases.class);
  private static final int FORMAT = 1;

  private final Path directory;

  KeptPurchases(Path home) {
    this.directory = home.resolve("purchases");
  }

  void keep(HttpRequest request, Purchase purchase) {
    ObjectNode json = Json.object().put("version", FORMAT).put("paymentId", purchase.paymentId());
    json.set("resource", purchase.resource().isObject() ? purchase.resource() : null);
    json.set("accepted", purchase.accepted());
    try {
      Files.createDirectories(directory);
      PrivateFiles.write(
          directory.resolve(nameOf(request) + "-" + purchase.paymentId() + ".json"),
          json.toString());
    } catch (IOException e) {
      LOG.warn(
          "Payment {} has bought nothing, and cannot be kept: {}",
          purchase.paymentId(),
          e.toString());
    }
  }

  /** Whoever deletes a file has its purchase, so two processes never use the same. */
  Optional<Purchase> take(HttpRequest request) throws IOException {
    if (Files.notExists(directory)) {
      return Optional.empty();
    }
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(directory, nameOf(request) + "-*.json")) {
      for (Path file : files) {
        Optional<JsonNode> found =
            read(file).filter(json -> json.path("version").asInt() == FORMAT);
        if (found.isPresent() && Files.deleteIfExists(file)) {
          return found.map(
              json ->
                  new Purchase(
                      json.path("resource"),
                      json.path("accepted"),
                      json.path("paymentId").asText()));
        }
      }
    }
    return Optional.empty();
  }

  private static Optional<JsonNode> read(Path file) {
    try {
      return Optional.of(Json.reread(Files.readString(file)));
    } catch (IOException | UncheckedIOException takenOrDamaged) {
      return Optional.empty();
    }
  }

  private static String nameOf(HttpRequest request) {
    return Hashes.keccak(request.method() + " " + request.uri()).toString();
  }
}
