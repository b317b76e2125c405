package org.graupel.fetchers.scheme;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/** {@code flake:id/ref/rev}: a name that a registry resolves. */
final class IndirectScheme implements InputScheme {
  static final String ID = "[a-zA-Z][a-zA-Z0-9_-]*";

  @Override
  public String type() {
    return "indirect";
  }

  @Override
  public Set<String> attributes() {
    return Set.of("id", "ref", "rev", "narHash");
  }

  @Override
  public @Nullable Input fromUrl(Url url, boolean mustBeTree) {
    if (!url.scheme().equals("flake")) {
      return null;
    }
    List<String> names = new ArrayList<>(url.names());
    Input input = Input.of(type());
    if (names.size() > 1 && RefNames.isHash(names.getLast())) {
      input = input.with("rev", names.removeLast().toLowerCase(Locale.ROOT));
    }
    if (names.size() == 2 && RefNames.isRef(names.getLast())) {
      input = input.with("ref", names.removeLast());
    }
    if (names.size() != 1) {
      throw new Url.Malformed(
          "flake URL '"
              + url
              + "' is invalid: after the name may come a branch/tag name, a commit hash, or both");
    }
    return check(input.with("id", names.getFirst()));
  }

  @Override
  public Input check(Input input) {
    if (!input.required("id").matches(ID)) {
      throw new Url.Malformed("'" + input.required("id") + "' is not a valid flake ID");
    }
    return input;
  }

  @Override
  public Url toUrl(Input input) {
    List<String> path = new ArrayList<>(List.of(input.required("id")));
    input.text("ref").ifPresent(path::add);
    Optional.ofNullable(RefNames.of(input)).ifPresent(path::add);
    return new Url("flake", null, path, Map.of(), "");
  }

  @Override
  public boolean isLocked(Input input) {
    return false;
  }

  @Override
  public boolean needsFlakes() {
    return true;
  }
}
