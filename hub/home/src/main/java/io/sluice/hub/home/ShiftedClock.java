package io.sluice.hub.home;

import io.sluice.protocol.value.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** The wall clock plus the milliseconds in a file, which a devnet's nodes share. */
public final class ShiftedClock extends Clock {
  /** In a devnet's homes, a link to that file. */
  public static final String LINK = "devnet-clock";

  private static final long REREAD_NANOS = Duration.ofMillis(20).toNanos();

  private final Path file;
  private volatile long shiftMillis;
  private volatile long readAt;

  public ShiftedClock(Path file) {
    this.file = file;
    read();
  }

  /** A link to the file of the running devnet that has this hub. A join link names no directory. */
  public static Path ofDevnet(Address hub) {
    return UserDirectories.state().resolve("devnets").resolve(hub.toString());
  }

  /** Has a home follow the time of this hub's devnet, if this user runs one. */
  static void followDevnetOf(Address hub, Path home) throws IOException {
    if (Files.exists(ofDevnet(hub))) {
      Files.createSymbolicLink(home.resolve(LINK), ofDevnet(hub).toRealPath());
    }
  }

  public void setShift(Duration shift) throws IOException {
    PrivateFiles.write(file, shift.toMillis() + "\n");
    read();
  }

  public Duration shift() {
    return Duration.ofMillis(shiftMillis);
  }

  @Override
  public Instant instant() {
    if (System.nanoTime() - readAt > REREAD_NANOS) {
      read();
    }
    return Instant.now().plusMillis(shiftMillis);
  }

  @Override
  public ZoneId getZone() {
    return ZoneOffset.UTC;
  }

  @Override
  public Clock withZone(ZoneId zone) {
    throw new UnsupportedOperationException();
  }

  private void read() {
    readAt = System.nanoTime();
    try {
      shiftMillis = Long.parseLong(Files.readString(file).strip());
    } catch (IOException | NumberFormatException gone) {
      // The devnet has not set it yet, or has been removed: the last shift stands.
    }
  }
}
