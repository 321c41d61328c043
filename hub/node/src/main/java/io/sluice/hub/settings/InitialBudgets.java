package io.sluice.hub.settings;

import io.sluice.hub.home.FirstBudgets;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Makes settings of the budgets that the hub's home was made with. */
public final class InitialBudgets {
  private InitialBudgets() {}

  /** Gives an alarm for each that fits no asset, and keeps those for the next start. It blocks. */
  public static List<String> apply(Path home, Settings settings) {
    List<FirstBudgets.Budget> all = FirstBudgets.in(home);
    if (all.isEmpty()) {
      return List.of();
    }
    List<SettingTable.Row> rows = new ArrayList<>();
    List<FirstBudgets.Budget> left = new ArrayList<>();
    List<String> alarms = new ArrayList<>();
    for (FirstBudgets.Budget budget : all) {
      try {
        Map.Entry<Asset, Amount> found = budget.in(settings.now().chains());
        SettingTable.Scope scope = Settings.scopeOf(found.getKey(), null);
        // Another machine of a cluster may have a copy of the file, and the operator's word wins.
        if (settings.now().find(Setting.LIQUIDITY_BUDGET, scope).isEmpty()) {
          rows.add(
              new SettingTable.Row(
                  Setting.LIQUIDITY_BUDGET.name(),
                  scope,
                  Setting.LIQUIDITY_BUDGET.shown(found.getValue()).toString()));
        }
      } catch (IllegalArgumentException e) {
        left.add(budget);
        alarms.add(
            "The budget of %s from `sluice init` is not in force: %s. Mend or delete %s, and restart."
                .formatted(budget.text(), e.getMessage(), home.resolve(FirstBudgets.FILE)));
      }
    }
    settings.change("init", before -> rows).join();
    FirstBudgets.save(home, left);
    return alarms;
  }
}
