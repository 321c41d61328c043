package io.sluice.api.payment;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import java.util.List;

@ApiMethod(
    name = "advert_list",
    summary = "Lists what the hubs have announced.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListAdverts() implements Request<List<HubAdvert>> {}
