package io.sluice.protocol.value;

/** An asset as invoices and routes name it. Inside one channel the token address is enough. */
public record Asset(LedgerId ledger, Address token) {}
