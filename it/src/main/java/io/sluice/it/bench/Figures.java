package io.sluice.it.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.HdrHistogram.Histogram;

/** The results of a run, under the names that it prints. */
record Figures(ObjectNode json) {
  Figures put(String name, double value) {
    json.put(name, Math.round(value * 100) / 100.0);
    return this;
  }

  Figures count(String name, long value) {
    json.put(name, value);
    return this;
  }

  Figures count(String name, double value) {
    return count(name, Math.round(value));
  }

  Figures millis(String name, Histogram micros, int percentile) {
    return put(name, micros.getValueAtPercentile(percentile) / 1e3);
  }

  Figures of(Window window) {
    Figures costs = new Figures(json.objectNode());
    window
        .processorTimes()
        .forEach((name, time) -> costs.put(name, time.toNanos() / 1e3 / window.payments()));
    count("paymentsPerSecond", window.perSecond())
        .millis("p50Millis", window.settled(), 50)
        .millis("p99Millis", window.settled(), 99)
        .millis("secretP50Millis", window.secret(), 50);
    json.set("cpuMicrosPerPayment", costs.json);
    count("pace", window.pace());
    return this;
  }

  Figures against(double signatureFloor, double journalWriteMillis) {
    return count("signatureFloor", signatureFloor)
        .put("timesSignatureFloor", json.path("paymentsPerSecond").asDouble() / signatureFloor)
        .put("journalWriteMillis", journalWriteMillis)
        .put("timesJournalWrite", json.path("secretP50Millis").asDouble() / journalWriteMillis);
  }
}
