package io.sluice.api.webhook;

/** A webhook that gets no more events. */
public record DeletedWebhook(String webhookId) {}
