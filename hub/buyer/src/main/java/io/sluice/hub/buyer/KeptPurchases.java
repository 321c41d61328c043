package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import io.sluice.protocol.value.Hashes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpRequest;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Payments that have bought nothing yet, a file each in the home. While a request has one, the
 * file's name says which process that is, so that one which was killed loses nothing.
 */
final class KeptPurchases {
  private static final Logger LOG = LoggerFactory.getLogger(KeptPurchases.class);
  private static final int FORMAT = 1;
  private static final String NOBODY = "0_0";
  private static final String SELF = nameOf(ProcessHandle.current());
  private static final Pattern FILE =
      Pattern.compile("0x\\p{XDigit}+-(x402-[0-9a-f-]+)\\.(([0-9]{1,18})_[0-9]+)\\.json");

  private final Path directory;
  private final String request;
  private volatile boolean hasTaken;

  /** Those for one request. */
  KeptPurchases(Path home, HttpRequest request) {
    this.directory = home.resolve("purchases");
    this.request = Hashes.keccak(request.method() + " " + request.uri()).toString();
  }

  /** Before it is paid. */
  void hold(Purchase purchase) {
    write(purchase, SELF);
  }

  /** For the next time that the request is made. */
  void keep(Purchase purchase) {
    write(purchase, NOBODY);
    drop(purchase);
  }

  void drop(Purchase purchase) {
    try {
      Files.deleteIfExists(fileOf(purchase.paymentId(), SELF));
    } catch (IOException e) {
      LOG.warn("The file of payment {} stays: {}", purchase.paymentId(), e.toString());
    }
  }

  /** After a redirect, a purchase is kept for two requests. A new one needs no such search. */
  void dropForAllRequests(Purchase purchase) {
    drop(purchase);
    if (hasTaken) {
      String copies = "*-" + purchase.paymentId() + "." + NOBODY + ".json";
      try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, copies)) {
        for (Path file : files) {
          Files.deleteIfExists(file);
        }
      } catch (IOException e) {
        LOG.warn("A file of payment {} stays: {}", purchase.paymentId(), e.toString());
      }
    }
  }

  /** Whoever renames a file has its purchase, so two requests never use the same. */
  Optional<Purchase> take() throws IOException {
    if (Files.notExists(directory)) {
      return Optional.empty();
    }
    try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, request + "-*.json")) {
      for (Path file : files) {
        Matcher name = FILE.matcher(String.valueOf(file.getFileName()));
        Optional<Purchase> taken =
            name.matches() && isFree(name) ? claim(file, name.group(1)) : Optional.empty();
        if (taken.isPresent()) {
          hasTaken = true;
          return taken;
        }
      }
    }
    return Optional.empty();
  }

  private static boolean isFree(Matcher name) {
    if (name.group(2).equals(SELF)) {
      return false;
    }
    return name.group(2).equals(NOBODY)
        || ProcessHandle.of(Long.parseLong(name.group(3)))
            .filter(holder -> nameOf(holder).equals(name.group(2)))
            .isEmpty();
  }

  private Optional<Purchase> claim(Path file, String paymentId) {
    try {
      JsonNode json = Json.reread(Files.readString(file));
      if (json.path("version").asInt() != FORMAT) {
        return Optional.empty();
      }
      Files.move(file, fileOf(paymentId, SELF), StandardCopyOption.ATOMIC_MOVE);
      return Optional.of(new Purchase(json.path("resource"), json.path("accepted"), paymentId));
    } catch (IOException | UncheckedIOException takenOrDamaged) {
      return Optional.empty();
    }
  }

  /**
   * It is not synced: a power cut costs one request's price, and a sync would slow every request.
   */
  private void write(Purchase purchase, String holder) {
    ObjectNode json = Json.object().put("version", FORMAT);
    json.set("resource", purchase.resource().isObject() ? purchase.resource() : null);
    json.set("accepted", purchase.accepted());
    try {
      if (Files.notExists(directory)) {
        Files.createDirectories(
            directory,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      }
      Files.writeString(fileOf(purchase.paymentId(), holder), json.toString());
    } catch (IOException e) {
      LOG.warn("Payment {} cannot be kept for a retry: {}", purchase.paymentId(), e.toString());
    }
  }

  private Path fileOf(String paymentId, String holder) {
    return directory.resolve(request + "-" + paymentId + "." + holder + ".json");
  }

  /** A process id alone comes round again. */
  private static String nameOf(ProcessHandle process) {
    return process.pid()
        + "_"
        + process.info().startInstant().map(Instant::getEpochSecond).orElse(0L);
  }
}
