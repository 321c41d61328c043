package io.sluice.api.event;

/**
 * Something that needs the operator's attention.
 *
 * @param alarmId it stays the same while only the figures in the message change
 */
public record AlarmInfo(String alarmId, String message) {}
