package io.sluice.hub.call;

import java.util.Collections;
import java.util.Set;

/** Who is calling, and what they may do. */
public record Grant(String name, Set<Scope> scopes) {
  public static final Grant OWNER = new Grant("owner", Set.of(Scope.ADMIN));
  public static final Grant NOBODY = new Grant("nobody", Set.of());

  public boolean isAdmin() {
    return scopes.contains(Scope.ADMIN);
  }

  public boolean hasAny(Set<Scope> wanted) {
    return isAdmin() || !Collections.disjoint(scopes, wanted);
  }
}
