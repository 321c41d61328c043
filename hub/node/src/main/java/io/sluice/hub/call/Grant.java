package io.sluice.hub.call;

import io.sluice.api.Scope;
import java.util.Collection;
import java.util.Collections;
import java.util.Set;

/** The name of a token, and what it may do. */
public record Grant(String name, Set<Scope> scopes) {
  public static final Grant OWNER = new Grant("owner", Set.of(Scope.ADMIN));
  public static final Grant NOBODY = new Grant("nobody", Set.of());

  /** From the stored names of its scopes. */
  public static Grant of(String name, Collection<String> scopes) {
    return new Grant(name, Set.copyOf(Scope.named(scopes)));
  }

  public boolean isAdmin() {
    return scopes.contains(Scope.ADMIN);
  }

  public boolean hasAny(Set<Scope> wanted) {
    return isAdmin() || !Collections.disjoint(scopes, wanted);
  }
}
