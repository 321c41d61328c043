package io.sluice.hub.buyer;

import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.x402.TabOffer;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The files of the tabs with one seller, each named {@code SELLER-TAB.HOLDER.json}. */
final class KeptTabs {
  private static final Logger LOG = LoggerFactory.getLogger(KeptTabs.class);
  private static final Pattern FILE =
      Pattern.compile("[^.]+\\.(" + FileHolders.PATTERN + ")\\.json");

  private final Path directory;
  private final String seller;

  KeptTabs(Path home, String base, TabOffer offer) {
    this.directory = home.resolve("tabs");
    this.seller =
        Hashes.keccak(base + " " + offer.payTo() + " " + offer.network() + " " + offer.asset())
            .toString();
  }

  /** It is not synced: after a power cut the seller returns the rest when the tab is idle. */
  void store(TabFile tab) {
    try {
      FileHolders.createPrivately(directory);
      Path draft =
          Files.writeString(
              directory.resolve(tab.tabId() + ".part"), Mappings.toJson(tab).toString());
      Files.move(draft, fileOf(tab.tabId(), FileHolders.SELF), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      LOG.warn("Tab {} cannot be kept through a crash: {}", tab.tabId(), e.toString());
    }
  }

  /** Leaves a tab for the next buyer that meets its seller. */
  void leave(Bytes32 id) {
    try {
      Files.move(
          fileOf(id, FileHolders.SELF),
          fileOf(id, FileHolders.NOBODY),
          StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      LOG.warn("Tab {} cannot be kept: {}", id, e.toString());
    }
  }

  void drop(Bytes32 id) {
    try {
      Files.deleteIfExists(fileOf(id, FileHolders.SELF));
    } catch (IOException e) {
      LOG.warn("The file of tab {} stays: {}", id, e.toString());
    }
  }

  boolean hasAny() {
    return !free().isEmpty();
  }

  /** Takes a tab that no live process holds. The rename is atomic, so two never take the same. */
  Optional<TabFile> take() {
    for (Path file : free()) {
      try {
        TabFile tab = Mappings.fromJson(Json.reread(Files.readString(file)), TabFile.class);
        if (tab.version() == TabFile.VERSION) {
          Files.move(file, fileOf(tab.tabId(), FileHolders.SELF), StandardCopyOption.ATOMIC_MOVE);
          return Optional.of(tab);
        }
      } catch (IOException | UncheckedIOException | IllegalArgumentException takenOrDamaged) {
        LOG.debug("A tab's file is passed over: {}", file);
      }
    }
    return Optional.empty();
  }

  private List<Path> free() {
    List<Path> free = new ArrayList<>();
    if (Files.isDirectory(directory)) {
      try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, seller + "-*.json")) {
        for (Path file : files) {
          Matcher name = FILE.matcher(String.valueOf(file.getFileName()));
          if (name.matches() && FileHolders.isGone(name.group(1))) {
            free.add(file);
          }
        }
      } catch (IOException e) {
        LOG.warn("The kept tabs cannot be read: {}", e.toString());
      }
    }
    return free;
  }

  private Path fileOf(Bytes32 id, String holder) {
    return directory.resolve(seller + "-" + id + "." + holder + ".json");
  }
}
