package io.sluice.api.token;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import java.util.List;

@ApiMethod(
    name = "token_list",
    summary = "Lists the tokens, and what each has spent.",
    harmlessTwice = true)
public record ListTokens() implements Request<List<TokenInfo>> {}
