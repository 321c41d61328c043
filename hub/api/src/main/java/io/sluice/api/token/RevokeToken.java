package io.sluice.api.token;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;

@ApiMethod(name = "token_revoke", summary = "Ends a token, on open connections too.")
public record RevokeToken(String name) implements Request<RevokedToken> {}
