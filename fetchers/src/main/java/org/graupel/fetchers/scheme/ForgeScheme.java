package org.graupel.fetchers.scheme;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.graupel.store.Hash;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/** {@code github:owner/repo/ref}, and the same for GitLab and SourceHut. */
record ForgeScheme(String type) implements InputScheme {
  @Override
  public Set<String> attributes() {
    return Set.of("owner", "repo", "ref", "rev", "narHash", "lastModified", "host", "treeHash");
  }

  @Override
  public @Nullable Input fromUrl(Url url, boolean mustBeTree) {
    if (!url.scheme().equals(type)) {
      return null;
    }
    List<String> names = url.names();
    if (names.size() < 2) {
      throw new Url.Malformed("URL '" + url + "' is invalid");
    }
    Input input = Input.of(type).with("owner", names.get(0)).with("repo", names.get(1));
    if (names.size() > 2) {
      String rest = String.join("/", names.subList(2, names.size()));
      input = input.with(RefNames.isHash(rest) ? "rev" : "ref", rest);
    }
    for (String name : List.of("rev", "ref", "host", "narHash")) {
      String value = url.query().get(name);
      if (value != null && input.text(name).isPresent()) {
        throw new Url.Malformed(
            "URL '"
                + url
                + "' contains multiple "
                + (name.equals("rev") ? "commit hashes" : "branch/tag names"));
      }
      input = value == null ? input : input.with(name, value);
    }
    return check(input);
  }

  @Override
  public Input check(Input input) {
    String name = type + ":" + input.required("owner") + "/" + input.required("repo");
    if (RefNames.of(input) != null && input.text("ref").isPresent()) {
      throw new Url.Malformed("input '" + name + "' may have a 'rev' or a 'ref', but not both");
    } else if (!input.text("ref").map(RefNames::isRef).orElse(true)) {
      throw new Url.Malformed("input '" + name + "' contains an invalid branch/tag name");
    } else if (!input.text("host").orElse("").matches("[a-zA-Z0-9.-]*")) {
      throw new Url.Malformed("input '" + name + "' has a malformed 'host'");
    }
    return input;
  }

  @Override
  public Url toUrl(Input input) {
    List<String> path = new ArrayList<>(List.of(input.required("owner"), input.required("repo")));
    Optional.ofNullable(RefNames.of(input)).or(() -> input.text("ref")).ifPresent(path::add);
    return new Url(type, null, path, Map.of(), "")
        .with("narHash", input.narHash().map(Hash::toSri).orElse(null))
        .with("host", input.text("host").orElse(null));
  }

  @Override
  public boolean isLocked(Input input) {
    return RefNames.of(input) != null;
  }

  @Override
  public boolean needsFlakes() {
    return true;
  }
}
