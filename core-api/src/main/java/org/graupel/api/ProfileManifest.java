package org.graupel.api;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Maps;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.graupel.store.StorePath;

/**
 * The packages of a {@code nix profile} generation by their names, as its {@code manifest.json}
 * lists them. See {@link Profile#manifest}. Immutable.
 */
public record ProfileManifest(Map<String, Element> elements) {
  /** A profile without packages. */
  public static final ProfileManifest EMPTY = new ProfileManifest(Map.of());

  /** The priority of a package that states none. */
  public static final int DEFAULT_PRIORITY = 5;

  private static final Pattern LAST_NAME = Pattern.compile("(?:[\\w-]+\\.)*([\\w-]+)");
  private static final Pattern FORGE =
      Pattern.compile("(?:github|gitlab|sourcehut):[\\w-]+/([\\w-]+)(?:/.*)?");
  private static final Pattern LAST_FOLDER = Pattern.compile(".*/([\\w-]+)");
  private static final Pattern DIR = Pattern.compile(".*[?&]dir=([^&]*).*");

  /**
   * The flake that a package came from, by which it can be upgraded. Immutable.
   *
   * @param originalUrl the reference as the user gave it
   * @param url the locked reference
   * @param outputs the outputs that were chosen, where {@code *} is all; none for the usual ones
   */
  public record Origin(String originalUrl, String url, String attributePath, List<String> outputs) {
    /** Copies the list. */
    public Origin {
      outputs = List.copyOf(outputs);
    }

    /** The attribute path with the chosen outputs, such as {@code packages.x86_64-linux.a^man}. */
    public String selection() {
      return attributePath + (outputs.isEmpty() ? "" : "^" + String.join(",", outputs));
    }

    /** The name that Nix gives such a package: its {@code dir}, attribute, repository or folder. */
    private Optional<String> name() {
      String location = originalUrl.replaceFirst("\\?.*", "");
      return group(DIR, originalUrl)
          .or(
              () ->
                  group(LAST_NAME, attributePath)
                      .filter(
                          last ->
                              !last.equals("default")
                                  && !attributePath.equals("defaultPackage." + last)))
          .or(() -> group(FORGE, location))
          .or(() -> group(LAST_FOLDER, location));
    }

    private static Optional<String> group(Pattern pattern, String text) {
      return Optional.of(pattern.matcher(text))
          .filter(Matcher::matches)
          .map(found -> found.group(1));
    }
  }

  /**
   * One package. Immutable.
   *
   * @param active whether its files appear in the profile
   * @param priority of two files with one name, that with the lower number wins
   */
  public record Element(
      Set<StorePath> paths, boolean active, int priority, Optional<Origin> origin) {
    /** Copies and sorts the paths. */
    public Element {
      paths = ImmutableSortedSet.copyOf(paths);
    }

    /** The installable that it came from, or else the names of its paths without versions. */
    public String identifier() {
      return origin
          .map(flake -> flake.originalUrl() + "#" + flake.selection())
          .orElseGet(
              () ->
                  paths.stream()
                      .map(path -> NixPackage.withoutVersion(path.name()))
                      .distinct()
                      .sorted()
                      .collect(Collectors.joining(", ")));
    }

    /** The versions in the names of its paths, sorted. */
    public Set<String> versions() {
      return paths.stream()
          .map(StorePath::name)
          .map(
              name ->
                  name.substring(
                      Math.min(name.length(), NixPackage.withoutVersion(name).length() + 1)))
          .collect(ImmutableSortedSet.toImmutableSortedSet(Comparator.naturalOrder()));
    }

    /** The name under which it is added, unless that is taken. */
    public String suggestedName() {
      return origin.flatMap(Origin::name).orElseGet(this::identifier);
    }
  }

  /** Copies the map, and sorts it by name. */
  public ProfileManifest {
    elements = ImmutableSortedMap.copyOf(elements);
  }

  /** A copy with one more package. If its suggested name is taken, it gets a number. */
  public ProfileManifest add(Element element) {
    String stem = element.suggestedName();
    String name = stem;
    for (int i = 1; elements.containsKey(name); i++) {
      name = stem + "-" + i;
    }
    return with(name, element);
  }

  /** A copy with this package under this name. */
  public ProfileManifest with(String name, Element element) {
    Map<String, Element> changed = new HashMap<>(elements);
    changed.put(name, element);
    return new ProfileManifest(changed);
  }

  /** A copy without the packages of these names. */
  public ProfileManifest without(Collection<String> names) {
    return new ProfileManifest(Maps.filterKeys(elements, name -> !names.contains(name)));
  }

  /** The set that {@code manifest.json} holds and {@code nix profile list --json} prints. */
  public Value toValue(Evaluation evaluation) {
    return evaluation.value(ProfileGeneration.json(this, evaluation.engine().store().directory()));
  }
}
