package org.graupel.fetchers.scheme;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/** A {@code file} or a {@code tarball} at a URL. */
public record DownloadScheme(String type) implements InputScheme {
  private static final Pattern ARCHIVE =
      Pattern.compile(".*\\.(zip|tar|tgz|tar\\.(gz|xz|bz2|zst))", Pattern.DOTALL);

  @Override
  public Set<String> attributes() {
    return Set.of("url", "narHash", "name", "unpack", "rev", "revCount", "lastModified");
  }

  @Override
  public @Nullable Input fromUrl(Url url, boolean mustBeTree) {
    String guess =
        mustBeTree || ARCHIVE.matcher(url.path().getLast()).matches() ? "tarball" : "file";
    if (!Set.of("file", "http", "https").contains(url.transport())
        || !type.equals(url.application().isEmpty() ? guess : url.application())) {
      return null;
    }
    Input input =
        Input.of(type)
            .with("narHash", url.query().get("narHash"))
            .with("rev", url.query().get("rev"));
    for (String name : List.of("revCount", "lastModified")) {
      String value = url.query().getOrDefault(name, "");
      input = value.matches("[0-9]{1,18}") ? input.with(name, Long.parseLong(value)) : input;
    }
    Url rest = url.withScheme(url.transport());
    for (String name : attributes()) {
      rest = rest.with(name, null);
    }
    return input.with("url", rest.toString());
  }

  @Override
  public Input check(Input input) {
    return input;
  }

  @Override
  public Url toUrl(Input input) {
    Url url = Url.parse(input.required("url"));
    return input.narHash().map(hash -> url.with("narHash", hash.toSri())).orElse(url);
  }

  @Override
  public boolean isLocked(Input input) {
    return input.narHash().isPresent();
  }
}
