package io.sluice.hub.http;

import io.sluice.hub.time.Scheduler;

/** What all connections of one listener share. */
record ListenerContext(
    HttpLimits limits, MemoryBudget memory, HttpRefusals refusals, Scheduler scheduler) {}
