package org.graupel.store;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Sets;
import com.google.common.collect.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How one package differs between two closures, as {@code nix store diff-closures} shows it.
 * Immutable.
 *
 * @param name the package's name, without version and output
 * @param removed the versions that only the first closure has; a path without one counts as ""
 * @param added the versions that only the second has
 * @param growth the change in the total size of its NARs, in bytes
 */
public record ClosureChange(String name, Set<String> removed, Set<String> added, long growth) {
  private static final long NOTABLE_BYTES = 8 << 10;

  /** A name, then a version that starts with no letter, then the name of an output. */
  private static final Pattern PARTS =
      Pattern.compile("(.*?)(?:-([^A-Za-z].*?))??(?:-(?:[a-z]+|lib32|lib64))?");

  public ClosureChange {
    removed = ImmutableSortedSet.copyOf(removed);
    added = ImmutableSortedSet.copyOf(added);
  }

  /**
   * The packages whose versions differ, or whose size changes by 8 KiB or more, by name.
   *
   * @throws StoreException if a path is not valid
   */
  public static List<ClosureChange> between(Store store, StorePath before, StorePath after) {
    Table<String, String, Long> old = sizes(store, before);
    Table<String, String, Long> fresh = sizes(store, after);
    List<ClosureChange> changes = new ArrayList<>();
    for (String name : new TreeSet<>(Sets.union(old.rowKeySet(), fresh.rowKeySet()))) {
      Map<String, Long> from = old.row(name);
      Map<String, Long> to = fresh.row(name);
      ClosureChange change =
          new ClosureChange(
              name,
              Sets.difference(from.keySet(), to.keySet()),
              Sets.difference(to.keySet(), from.keySet()),
              total(to) - total(from));
      if (change.changesVersions() || change.changesSize()) {
        changes.add(change);
      }
    }
    return List.copyOf(changes);
  }

  /** Whether a version was added or removed. */
  public boolean changesVersions() {
    return !removed.isEmpty() || !added.isEmpty();
  }

  /** Whether the size changes by 8 KiB or more. */
  public boolean changesSize() {
    return Math.abs(growth) >= NOTABLE_BYTES;
  }

  private static Table<String, String, Long> sizes(Store store, StorePath root) {
    Table<String, String, Long> sizes = HashBasedTable.create();
    for (PathInfo info : Stores.closure(store, List.of(root))) {
      Matcher parts = PARTS.matcher(info.path().name());
      if (parts.matches()) {
        sizes
            .row(parts.group(1))
            .merge(Objects.requireNonNullElse(parts.group(2), ""), info.narSize(), Long::sum);
      }
    }
    return sizes;
  }

  private static long total(Map<String, Long> sizes) {
    return sizes.values().stream().mapToLong(Long::longValue).sum();
  }
}
