package org.graupel.api;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * What installing, upgrading or uninstalling does to a list of installed packages. {@link Profile}
 * returns one for each change that it makes. The factories here write and build nothing: use them
 * for a dry run, or inside {@link Profile#update} for more control. They evaluate, and so may throw
 * a {@link NixException}. Thread-safe, until the packages' evaluation is closed.
 */
public final class ProfileChange {
  /** Which versions may replace an installed one. */
  public enum Upgrade {
    /** Only newer ones, as with {@code --lt}. */
    NEWER,
    /** Also another build of the same version, as with {@code --leq}. */
    NEWER_OR_SAME,
    /** Only another build of the same version, as with {@code --eq}. */
    SAME,
    /** Also older ones, as with {@code --always}. */
    ANY;

    private boolean allows(int comparison) {
      return switch (this) {
        case NEWER -> comparison > 0;
        case NEWER_OR_SAME -> comparison >= 0;
        case SAME -> comparison == 0;
        case ANY -> true;
      };
    }
  }

  private final List<NixPackage> packages;
  private final List<NixPackage> added;
  private final List<NixPackage> removed;

  private ProfileChange(
      List<NixPackage> packages, List<NixPackage> added, List<NixPackage> removed) {
    this.packages = List.copyOf(packages);
    this.added = List.copyOf(added);
    this.removed = List.copyOf(removed);
  }

  /**
   * Adds packages. They replace those with the same base name, except where {@code meta.keep} is
   * set.
   */
  public static ProfileChange install(List<NixPackage> installed, List<NixPackage> additions) {
    Set<String> names = additions.stream().map(NixPackage::baseName).collect(Collectors.toSet());
    List<NixPackage> packages = new ArrayList<>(additions);
    List<NixPackage> removed = new ArrayList<>();
    for (NixPackage old : installed) {
      (isKept(old) || !names.contains(old.baseName()) ? packages : removed).add(old);
    }
    return new ProfileChange(packages, additions, removed);
  }

  /**
   * Replaces each installed package by the best available one with the same base name and no worse
   * priority, except where {@code meta.keep} is set. Each of {@link #added} replaces the package at
   * the same index of {@link #removed}.
   *
   * @param acceptable is asked only about packages that could replace one, so it may be costly
   */
  public static ProfileChange upgrade(
      List<NixPackage> installed,
      List<NixPackage> available,
      Upgrade rule,
      Predicate<NixPackage> acceptable) {
    Map<String, List<NixPackage>> byName =
        available.stream().collect(Collectors.groupingBy(NixPackage::baseName));
    List<NixPackage> packages = new ArrayList<>();
    List<NixPackage> added = new ArrayList<>();
    List<NixPackage> removed = new ArrayList<>();
    for (NixPackage old : installed) {
      List<NixPackage> candidates =
          isKept(old) ? List.of() : byName.getOrDefault(old.baseName(), List.of());
      Optional<NixPackage> successor =
          candidates.stream()
              .filter(each -> each.priority() <= old.priority())
              .filter(each -> rule.allows(each.compareVersion(old)) && acceptable.test(each))
              .max(PackageSelector.PREFERENCE)
              .filter(best -> !best.outputPath().equals(old.outputPath()));
      packages.add(successor.orElse(old));
      if (successor.isPresent()) {
        added.add(successor.get());
        removed.add(old);
      }
    }
    return new ProfileChange(packages, added, removed);
  }

  /** Removes the packages that match, for example by a {@link PackageSelector}. */
  public static ProfileChange uninstall(
      List<NixPackage> installed, Predicate<NixPackage> unwanted) {
    List<NixPackage> packages = new ArrayList<>();
    List<NixPackage> removed = new ArrayList<>();
    installed.forEach(each -> (unwanted.test(each) ? removed : packages).add(each));
    return new ProfileChange(packages, List.of(), removed);
  }

  /** Everything that is installed afterwards. */
  public List<NixPackage> packages() {
    return packages;
  }

  /** The packages that come in. */
  public List<NixPackage> added() {
    return added;
  }

  /** The packages that go. */
  public List<NixPackage> removed() {
    return removed;
  }

  private static boolean isKept(NixPackage each) {
    return each.metaText("keep").orElse("").equals("true");
  }
}
