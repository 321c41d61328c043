package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/** The cases in js/tests/http, with their service running. */
final class HttpCases implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Path DIRECTORY =
      Path.of(System.getProperty("sluice.checkout"), "js/tests/http");

  final List<JsonNode> all = new ArrayList<>();
  final String service;

  private final Process process = node(Stream.of("service.js"));

  HttpCases() throws IOException {
    JSON.readTree(DIRECTORY.resolve("cases.json").toFile()).forEach(all::add);
    service = "http://127.0.0.1:" + process.inputReader().readLine();
  }

  /** For each base URL, what Node's client and the service saw of each case. */
  List<JsonNode> sendAllFromNode(String... bases) throws Exception {
    Process client = node(Stream.concat(Stream.of("client.js", service), Stream.of(bases)));
    List<JsonNode> seen = new ArrayList<>();
    for (String line : client.inputReader().lines().toList()) {
      seen.add(JSON.readTree(line));
    }
    assertThat(seen).hasSameSizeAs(bases);
    return seen;
  }

  /** Takes what the service saw of the case's request. */
  JsonNode seenOf(JsonNode known) throws Exception {
    return JSON.readTree(control("seen", known));
  }

  String control(String action, JsonNode known) throws Exception {
    URI url = URI.create(service + "/" + action + "/" + known.get("name").asText());
    return Shop.HTTP.send(HttpRequest.newBuilder(url).build(), BodyHandlers.ofString()).body();
  }

  static HttpRequest requestOf(JsonNode known, String base) throws IOException {
    JsonNode request = known.get("request");
    HttpRequest.Builder builder =
        HttpRequest.newBuilder(URI.create(base + request.get("target").asText()))
            .version(HttpClient.Version.HTTP_1_1);
    headersOf(known).forEach(header -> builder.header(header.get(0), header.get(1)));
    byte[] body = bodyOf(known);
    BodyPublisher publisher =
        request.has("chunked")
            ? BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body))
            : BodyPublishers.ofByteArray(body);
    return builder
        .method(
            request.get("method").asText(),
            request.has("body") ? publisher : BodyPublishers.noBody())
        .build();
  }

  static List<List<String>> headersOf(JsonNode known) {
    List<List<String>> headers = new ArrayList<>();
    headers.add(List.of("X-Case", known.get("name").asText()));
    known
        .at("/request/headers")
        .forEach(pair -> headers.add(List.of(pair.get(0).asText(), pair.get(1).asText())));
    if (known.get("request").has("largeHeader")) {
      headers.add(List.of("X-Large", "x".repeat(known.at("/request/largeHeader").asInt())));
    }
    return headers;
  }

  static byte[] bodyOf(JsonNode known) throws IOException {
    JsonNode body = known.at("/request/body");
    byte[] bytes = new byte[body.path("bytes").asInt()];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) (i % 251);
    }
    byte[] plain =
        body.has("text") ? body.get("text").asText().getBytes(StandardCharsets.UTF_8) : bytes;
    if (!body.has("gzip")) {
      return plain;
    }
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }

  @Override
  public void close() {
    process.destroy();
  }

  private static Process node(Stream<String> arguments) throws IOException {
    return new ProcessBuilder(Stream.concat(Stream.of("node"), arguments).toList())
        .directory(DIRECTORY.toFile())
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }
}
