package io.sluice.hub.event;

import io.sluice.hub.json.Json;
import io.sluice.protocol.failure.Spelling;
import java.util.List;
import java.util.stream.Stream;

/** The kinds of event. Their names are stored, and programs match them: add, never change. */
public enum EventType {
  CHANNEL_OPENED,
  CHANNEL_FROZEN,
  CHANNEL_RESUMED,
  CHANNEL_CLOSING,
  CHANNEL_CLOSED,
  DEPOSIT_STARTED,
  DEPOSIT_CONFIRMED,
  DEPOSIT_FAILED,
  WITHDRAWAL_STARTED,
  WITHDRAWAL_SUCCEEDED,
  WITHDRAWAL_FAILED,
  WITHDRAWAL_REFUSED,
  WITHDRAWAL_OBSERVED,
  TRANSFER_STARTED,
  TRANSFER_SUCCEEDED,
  TRANSFER_FAILED,
  TRANSFER_REFUSED,
  TRANSFER_FORWARDED,
  DISPUTE_STARTED,
  DISPUTE_SETTLED,
  STREAM_OPENED,
  STREAM_CLOSED,
  STREAM_SETTLED,
  ALARM_RAISED,
  ALARM_CLEARED,
  NODE_RESTORED;

  /** Takes a type, or the word before its dot. */
  public static String checkFilter(String text) {
    List<String> known =
        Stream.of(values())
            .map(EventType::toString)
            .flatMap(type -> Stream.of(type.substring(0, type.indexOf('.')), type))
            .toList();
    if (!known.contains(text)) {
      throw new IllegalArgumentException(
          "no such type of event; the nearest is " + Spelling.nearest(text, known));
    }
    return text;
  }

  @Override
  public String toString() {
    return Json.word(this).replace('_', '.');
  }
}
