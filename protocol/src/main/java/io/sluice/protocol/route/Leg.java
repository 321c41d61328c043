package io.sluice.protocol.route;

/** One hub's part in a route: its terms for forwarding to the next stop. */
public record Leg(Stop to, HopTerms terms) {}
