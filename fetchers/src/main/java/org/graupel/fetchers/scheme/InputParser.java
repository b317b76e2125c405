package org.graupel.fetchers.scheme;

import java.util.List;
import java.util.regex.Pattern;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/** Reads, checks and writes inputs and flake references of every type. */
public final class InputParser {
  private static final List<InputScheme> SCHEMES =
      List.of(
          new GitScheme(),
          new ForgeScheme("github"),
          new ForgeScheme("gitlab"),
          new ForgeScheme("sourcehut"),
          new DownloadScheme("file"),
          new DownloadScheme("tarball"),
          new PathScheme(),
          new IndirectScheme(),
          new MercurialScheme());
  private static final Pattern REGISTRY_NAME =
      Pattern.compile(IndirectScheme.ID + "(/" + RefNames.SIMPLE_REF + ")?");

  private final boolean flakes;

  public InputParser(boolean flakes) {
    this.flakes = flakes;
  }

  /** An input of an unknown type passes unchecked, since an embedder's fetcher may handle it. */
  public Input check(Input input) {
    input.text("ref");
    input.number("revCount");
    input.number("lastModified");
    InputScheme scheme = schemeOf(input);
    if (scheme == null) {
      return input;
    }
    admit(scheme);
    for (String name : input.attributes().keySet()) {
      if (!name.equals("type") && !name.equals("__final") && !scheme.attributes().contains(name)) {
        throw new StoreException(
            "input attribute '" + name + "' not supported by scheme '" + scheme.type() + "'");
      }
    }
    return scheme.check(input);
  }

  public Input fromUrl(Url url, boolean mustBeTree) {
    for (InputScheme scheme : SCHEMES) {
      Input input = scheme.fromUrl(url, mustBeTree);
      if (input != null) {
        admit(scheme);
        return input;
      }
    }
    String advice =
        url.scheme().equals("file+git") ? "; did you mean 'git+file' instead of 'file+git'?" : "";
    throw new StoreException("input '" + url + "' is unsupported" + advice);
  }

  /** A reference without a fragment, in which a path must be absolute. */
  public Input parseFlakeRef(String text) {
    String reference = withoutFragment(text);
    if (reference.startsWith("/")) {
      return withDir(pathUrl(reference), true);
    }
    try {
      return parseFlakeUrl(reference, true);
    } catch (Url.Malformed e) {
      throw new Url.Malformed(
          "flake reference '" + text + "' is not an absolute path, and " + e.getMessage());
    }
  }

  public static String withoutFragment(String text) {
    int hash = text.indexOf('#');
    if (hash >= 0 && hash + 1 < text.length()) {
      throw new StoreException(
          "unexpected fragment '"
              + text.substring(hash + 1)
              + "' in flake reference '"
              + text
              + "'");
    }
    return hash < 0 ? text : text.substring(0, hash);
  }

  /** Whether a reference is neither a name in the registry nor a URL. */
  public static boolean isPath(String reference) {
    return !REGISTRY_NAME.matcher(reference).matches()
        && !reference.matches("(?s)[A-Za-z][A-Za-z0-9+.-]*:.*");
  }

  /** A path has no escapes, but may have a query. */
  public static Url pathUrl(String reference) {
    String[] parts = reference.split("\\?", 2);
    return new Url(
        "path",
        reference.startsWith("/") ? "" : null,
        Url.segments(parts[0]),
        Url.parseQuery(parts.length > 1 ? parts[1] : ""),
        "");
  }

  /** A name in the registry, or a URL. */
  public Input parseFlakeUrl(String reference, boolean mustBeTree) {
    return REGISTRY_NAME.matcher(reference).matches()
        ? fromUrl(Url.of("flake", reference), true)
        : withDir(Url.parse(reference), mustBeTree);
  }

  public Input withDir(Url url, boolean mustBeTree) {
    String dir = url.query().getOrDefault("dir", "");
    return fromUrl(url.with("dir", null), mustBeTree).with("dir", dir.isEmpty() ? null : dir);
  }

  public Url toUrl(Input input) {
    InputScheme scheme = schemeOf(input);
    if (scheme == null) {
      throw new StoreException("cannot show unsupported input of type '" + input.type() + "'");
    }
    Url url = scheme.toUrl(input);
    String dir = input.text("dir").orElse("");
    return dir.isEmpty() || url.query().containsKey("dir") ? url : url.with("dir", dir);
  }

  public boolean knows(Input input) {
    return schemeOf(input) != null;
  }

  public boolean isLocked(Input input) {
    InputScheme scheme = schemeOf(input);
    return scheme != null && scheme.isLocked(input);
  }

  private static @Nullable InputScheme schemeOf(Input input) {
    return SCHEMES.stream()
        .filter(scheme -> scheme.type().equals(input.type()))
        .findFirst()
        .orElse(null);
  }

  private void admit(InputScheme scheme) {
    if (scheme.needsFlakes() && !flakes) {
      throw new StoreException(
          "experimental Nix feature 'flakes' is disabled; add '--extra-experimental-features flakes' to enable it");
    }
  }
}
