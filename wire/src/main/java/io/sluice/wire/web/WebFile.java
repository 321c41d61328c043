package io.sluice.wire.web;

import java.util.Map;

/**
 * The answer to a GET.
 *
 * @param type its media type
 * @param headers others than its type and length
 */
@SuppressWarnings("ArrayRecordComponent") // It is only sent, and never compared.
public record WebFile(String type, Map<String, String> headers, byte[] content) {}
