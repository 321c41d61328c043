package io.sluice.api.token;

import io.sluice.api.Scope;
import java.util.List;

/**
 * The token of a call.
 *
 * @param methods the names of all that it may call
 */
public record OwnToken(String name, List<Scope> scopes, List<String> methods) {}
