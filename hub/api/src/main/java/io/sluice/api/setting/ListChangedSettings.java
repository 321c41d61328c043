package io.sluice.api.setting;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import java.util.List;

@ApiMethod(
    name = "settings_list",
    summary = "Lists the run-time settings that differ from their defaults, in all scopes.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListChangedSettings() implements Request<List<ChangedSetting>> {}
