package io.sluice.it.bench;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The package sluice-peer in a Node process of its own, called through that process's pipes. */
final class JavaScriptPayer implements AutoCloseable {
  final Address wallet;
  private final Process process;
  private final BufferedWriter calls;
  private final AtomicLong lastId = new AtomicLong();
  private final Map<String, CompletableFuture<String>> unanswered = new ConcurrentHashMap<>();

  JavaScriptPayer(String link, URI rpcUrl, Path directory) throws IOException {
    Path script = Path.of(System.getProperty("sluice.checkout"), "scripts", "bench-payer.js");
    process =
        new ProcessBuilder("node", script.toString(), link, rpcUrl.toString(), directory.toString())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    calls = process.outputWriter();
    BufferedReader answers = process.inputReader();
    wallet =
        Address.parse(Objects.requireNonNull(answers.readLine(), "the Node peer did not start"));
    Thread reader = new Thread(() -> read(answers), "node-answers");
    reader.setDaemon(true);
    reader.start();
  }

  ProcessHandle process() {
    return process.toHandle();
  }

  /** Gives the peer's own address, once it can spend the deposit. */
  Address deposit(String amount) {
    return Address.parse(call("deposit", amount).join());
  }

  /** Gives the fee. */
  CompletableFuture<Amount> pay(String invoice) {
    return call("pay", invoice).thenApply(fee -> new Amount(new BigInteger(fee)));
  }

  PeerAudit.Holding holding(Address token) {
    String[] words = call("holding", token.toString()).join().split(" ", 2);
    return new PeerAudit.Holding(ChannelId.parse(words[0]), new BigInteger(words[1]));
  }

  /** The peer stops at the end of its input. */
  @Override
  public void close() throws IOException {
    calls.close();
    process.onExit().join();
  }

  private CompletableFuture<String> call(String name, String argument) {
    String id = Long.toString(lastId.incrementAndGet());
    CompletableFuture<String> answer = new CompletableFuture<>();
    unanswered.put(id, answer);
    try {
      calls.write(id + " " + name + " " + argument + "\n");
      calls.flush();
    } catch (IOException e) {
      throw new UncheckedIOException("the Node peer has ended", e);
    }
    return answer;
  }

  private void read(BufferedReader answers) {
    try {
      answers.lines().forEach(line -> onAnswer(line.split(" ", 3)));
    } finally {
      unanswered
          .values()
          .forEach(
              one ->
                  one.completeExceptionally(new IllegalStateException("the Node peer has ended")));
    }
  }

  private void onAnswer(String[] words) {
    CompletableFuture<String> answer = Objects.requireNonNull(unanswered.remove(words[0]));
    if (words[1].equals("ok")) {
      answer.complete(words[2]);
    } else {
      answer.completeExceptionally(new IllegalStateException(words[2]));
    }
  }
}
