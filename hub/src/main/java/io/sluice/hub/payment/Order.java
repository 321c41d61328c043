package io.sluice.hub.payment;

import io.sluice.persistence.history.Payment;
import io.sluice.protocol.rules.Input;

/** A payment that is ready to go: its row in the history, and the command for its channel. */
public record Order(Payment payment, Input.Give command) {}
