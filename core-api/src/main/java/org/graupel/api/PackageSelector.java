package org.graupel.api;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Chooses packages by name, as the arguments of {@code nix-env} do: {@code hello}, {@code
 * hello-2.12}, {@code python3.*} or {@code *}. Immutable and thread-safe.
 */
public final class PackageSelector implements Predicate<NixPackage> {
  /** Orders packages from worst to best: first by priority, then by version. */
  static final Comparator<NixPackage> PREFERENCE =
      Comparator.comparingLong(NixPackage::priority)
          .reversed()
          .thenComparing(NixPackage::compareVersion);

  private static final Pattern POSIX_CLASS = Pattern.compile("\\[:([a-z]+):]");

  private final String text;
  private final Pattern name;
  private final String version;

  private PackageSelector(String text) {
    String regex = NixPackage.withoutVersion(text);
    this.text = text;
    this.name =
        Pattern.compile(
            regex.equals("*")
                ? ".*"
                : POSIX_CLASS
                    .matcher(regex)
                    .replaceAll(found -> "\\\\p{" + className(found.group(1)) + "}"));
    this.version = text.substring(Math.min(text.length(), regex.length() + 1));
  }

  /**
   * Parses a POSIX extended regular expression for the whole {@linkplain NixPackage#baseName base
   * name}, which may be followed by a dash and an exact version.
   *
   * @throws java.util.regex.PatternSyntaxException if the regular expression is malformed
   */
  public static PackageSelector parse(String text) {
    return new PackageSelector(text);
  }

  /** Whether a package's name matches. This evaluates nothing. */
  @Override
  public boolean test(NixPackage candidate) {
    return name.matcher(candidate.baseName()).matches()
        && (version.isEmpty() || version.equals(candidate.version()));
  }

  /**
   * The packages that match, in the given order.
   *
   * @throws NixException if none does, unless the selector is {@code *}
   */
  public List<NixPackage> all(List<NixPackage> packages) {
    List<NixPackage> matches = packages.stream().filter(this).toList();
    if (matches.isEmpty() && !text.equals("*")) {
      throw NixException.evaluation(
          "selector '"
              + text
              + "' matches no derivations"
              + Typos.hint(text, packages.stream().map(NixPackage::baseName).distinct().toList()));
    }
    return matches;
  }

  /**
   * The best match for each base name, sorted by name. Packages for the engine's system are
   * preferred, then those with the lowest {@code meta.priority}, then the newest.
   *
   * @throws NixException if none matches, unless the selector is {@code *}
   */
  public List<NixPackage> best(List<NixPackage> packages) {
    Comparator<NixPackage> order =
        Comparator.comparing((NixPackage each) -> each.system().equals(each.engineSystem()))
            .thenComparing(PREFERENCE);
    Map<String, NixPackage> best = new TreeMap<>();
    all(packages).forEach(each -> best.merge(each.baseName(), each, BinaryOperator.maxBy(order)));
    return List.copyOf(best.values());
  }

  /** The text that it was parsed from. */
  @Override
  public String toString() {
    return text;
  }

  private static String className(String posix) {
    return posix.equals("xdigit")
        ? "XDigit"
        : Character.toUpperCase(posix.charAt(0)) + posix.substring(1);
  }
}
