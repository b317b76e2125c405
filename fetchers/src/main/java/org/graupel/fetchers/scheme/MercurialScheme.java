package org.graupel.fetchers.scheme;

import java.util.Set;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/** {@code hg+https://…?ref=…&rev=…}. */
final class MercurialScheme implements InputScheme {
  @Override
  public String type() {
    return "hg";
  }

  @Override
  public Set<String> attributes() {
    return Set.of("url", "ref", "rev", "revCount", "narHash", "name");
  }

  @Override
  public @Nullable Input fromUrl(Url url, boolean mustBeTree) {
    if (!url.scheme().matches("hg\\+(https?|ssh|file)")) {
      return null;
    }
    Url rest = url.withScheme(url.transport()).with("rev", null).with("ref", null);
    return check(
        Input.of(type())
            .with("url", rest.toString())
            .with("rev", url.query().get("rev"))
            .with("ref", url.query().get("ref")));
  }

  @Override
  public Input check(Input input) {
    Url.parse(input.required("url"));
    String ref = input.text("ref").orElse("default");
    if (!ref.matches(RefNames.SIMPLE_REF)) {
      throw new Url.Malformed("invalid Mercurial branch/tag name '" + ref + "'");
    }
    return input;
  }

  @Override
  public Url toUrl(Input input) {
    Url url = Url.parse(input.required("url"));
    return url.withScheme("hg+" + url.scheme())
        .with("rev", RefNames.of(input))
        .with("ref", input.text("ref").orElse(null));
  }

  @Override
  public boolean isLocked(Input input) {
    return RefNames.of(input) != null;
  }
}
