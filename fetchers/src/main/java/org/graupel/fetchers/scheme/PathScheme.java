package org.graupel.fetchers.scheme;

import java.util.Map;
import java.util.Set;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/** {@code path:/some/folder}. */
final class PathScheme implements InputScheme {
  @Override
  public String type() {
    return "path";
  }

  @Override
  public Set<String> attributes() {
    return Set.of("path", "rev", "revCount", "lastModified", "narHash");
  }

  @Override
  public @Nullable Input fromUrl(Url url, boolean mustBeTree) {
    if (!url.scheme().equals(type())) {
      return null;
    } else if (url.authority() != null && !url.authority().isEmpty()) {
      throw new StoreException(
          "path URL '" + url + "' cannot have a host ('" + url.authority() + "')");
    }
    Input input = Input.of(type()).with("path", url.filePath());
    for (Map.Entry<String, String> parameter : url.query().entrySet()) {
      String name = parameter.getKey();
      boolean isNumber = name.equals("revCount") || name.equals("lastModified");
      if (name.equals("path") || !attributes().contains(name)) {
        throw new StoreException("path URL '" + url + "' has unsupported parameter '" + name + "'");
      } else if (isNumber && !parameter.getValue().matches("[0-9]{1,18}")) {
        throw new StoreException("path URL '" + url + "' has invalid parameter '" + name + "'");
      }
      input =
          input.with(name, isNumber ? Long.valueOf(parameter.getValue()) : parameter.getValue());
    }
    return input;
  }

  @Override
  public Input check(Input input) {
    input.required("path");
    return input;
  }

  @Override
  public Url toUrl(Input input) {
    Url url = Url.of(type(), input.required("path"));
    for (String name : attributes()) {
      Object value = input.attributes().get(name);
      url = value == null || name.equals("path") ? url : url.with(name, value.toString());
    }
    return url;
  }

  @Override
  public boolean isLocked(Input input) {
    return input.narHash().isPresent();
  }

  @Override
  public boolean needsFlakes() {
    return true;
  }
}
