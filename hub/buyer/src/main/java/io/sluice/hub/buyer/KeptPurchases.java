package io.sluice.hub.buyer;

import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.PaymentId;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpRequest;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The payments for one request that have bought nothing yet. Each is a file in the home, named
 * {@code REQUEST-PAYMENT.HOLDER.json}. The holder is the process that is using it, so that another
 * can take it over if that process is killed.
 */
final class KeptPurchases {
  private static final Logger LOG = LoggerFactory.getLogger(KeptPurchases.class);
  private static final Pattern FILE =
      Pattern.compile("0x\\p{XDigit}+-(x402-[0-9a-f-]+)\\.(" + FileHolders.PATTERN + ")\\.json");

  private static final String OWN_ENDING = "." + FileHolders.SELF + ".json";

  private final Path directory;
  private final String request;
  private volatile boolean hasTaken;

  KeptPurchases(Path home, HttpRequest request) {
    this.directory = home.resolve("purchases");
    this.request = Hashes.keccak(request.method() + " " + request.uri()).toString();
  }

  /** Stores a purchase as in use by this process. Call it before the payment starts. */
  void hold(Purchase purchase) {
    write(purchase, FileHolders.SELF);
  }

  /** Leaves a purchase for the next time that the request is made. */
  void keep(Purchase purchase) {
    write(purchase, FileHolders.NOBODY);
    drop(purchase);
  }

  void drop(Purchase purchase) {
    try {
      Files.deleteIfExists(fileOf(purchase, FileHolders.SELF));
    } catch (IOException e) {
      LOG.warn("The file of payment {} stays: {}", purchase.paymentId(), e.toString());
    }
  }

  /**
   * Drops a spent purchase, and the copies that a redirect left for other requests. Only one that
   * was taken from a file can have copies.
   */
  void dropForAllRequests(Purchase purchase) {
    drop(purchase);
    if (hasTaken) {
      String copies = "*-" + purchase.paymentId() + "." + FileHolders.NOBODY + ".json";
      try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, copies)) {
        for (Path file : files) {
          Files.deleteIfExists(file);
        }
      } catch (IOException e) {
        LOG.warn("A file of payment {} stays: {}", purchase.paymentId(), e.toString());
      }
    }
  }

  /**
   * Takes a purchase that no live process holds. It renames the file atomically, so two requests
   * never take the same.
   */
  Optional<Purchase> take() throws IOException {
    if (Files.notExists(directory)) {
      return Optional.empty();
    }
    try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, this::isOfAnother)) {
      for (Path file : files) {
        Matcher name = FILE.matcher(String.valueOf(file.getFileName()));
        Optional<Purchase> taken =
            name.matches() && FileHolders.isGone(name.group(2))
                ? claim(file, name.group(1))
                : Optional.empty();
        if (taken.isPresent()) {
          hasTaken = true;
          return taken;
        }
      }
    }
    return Optional.empty();
  }

  /** Under load most files are this process's own, so they are passed over cheaply. */
  private boolean isOfAnother(Path file) {
    String name = String.valueOf(file.getFileName());
    return name.startsWith(request + "-") && !name.endsWith(OWN_ENDING);
  }

  /** Empty if the file is damaged, or another request has just taken it. */
  private Optional<Purchase> claim(Path file, String paymentId) {
    try {
      Optional<Purchase> purchase =
          PurchaseFile.parse(Files.readString(file), new PaymentId(paymentId));
      if (purchase.isPresent()) {
        Files.move(file, fileOf(purchase.get(), FileHolders.SELF), StandardCopyOption.ATOMIC_MOVE);
      }
      return purchase;
    } catch (IOException | UncheckedIOException | IllegalArgumentException takenOrDamaged) {
      return Optional.empty();
    }
  }

  /** The file is not synced: a power cut costs one request's price, and a sync would slow all. */
  private void write(Purchase purchase, String holder) {
    try {
      FileHolders.createPrivately(directory);
      Files.writeString(fileOf(purchase, holder), PurchaseFile.textOf(purchase));
    } catch (IOException e) {
      LOG.warn("Payment {} cannot be kept for a retry: {}", purchase.paymentId(), e.toString());
    }
  }

  private Path fileOf(Purchase purchase, String holder) {
    return directory.resolve(request + "-" + purchase.paymentId() + "." + holder + ".json");
  }
}
