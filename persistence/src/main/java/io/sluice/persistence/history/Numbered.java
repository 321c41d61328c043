package io.sluice.persistence.history;

/** A payment or an invoice, with its place in the order in which they were made. */
public record Numbered<T>(long position, T value) {}
