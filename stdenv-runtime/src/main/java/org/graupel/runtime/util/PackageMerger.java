package org.graupel.runtime.util;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * Merges packages into one tree of links, as in a profile. A directory that only one package has
 * becomes a single link. If two files have the same name, the lower priority number wins.
 */
public final class PackageMerger {
  /** Propagated packages rank below all packages that were named explicitly. */
  private static final int FIRST_PROPAGATED_PRIORITY = 1000;

  /** These would collide between packages, and are of no use in a profile. */
  private static final List<String> LEFT_OUT =
      List.of(
          "/nix-support",
          "/propagated-build-inputs",
          "/perllocal.pod",
          "/info/dir",
          "/log",
          "/manifest.nix",
          "/manifest.json");

  /** A package, or a file in one, by its logical path. */
  public record Source(String path, int priority) {}

  /** Two packages of one priority have the same file. */
  public static final class Conflict extends StoreException {
    private final String one;
    private final String other;

    Conflict(String one, String other) {
      super(
          "two packages of the profile conflict, since both provide one file:\n\n  "
              + one
              + "\n  "
              + other);
      this.one = one;
      this.other = other;
    }

    /** The logical paths of the two files. */
    public List<String> files() {
      return List.of(one, other);
    }
  }

  private final Store store;
  private final Predicate<StorePath> visible;
  private final Consumer<String> log;

  /** Links are followed only within the visible paths. */
  public PackageMerger(Store store, Predicate<StorePath> visible, Consumer<String> log) {
    this.store = store;
    this.visible = visible;
    this.log = log;
  }

  /** Makes the tree at {@code target}, which must not exist. */
  public void write(List<Source> packages, Path target) throws IOException {
    List<Source> folders = new ArrayList<>();
    for (Source source :
        withPropagated(
            packages.stream()
                .sorted(Comparator.comparingInt(Source::priority).thenComparing(Source::path))
                .toList())) {
      if (isFolder(source.path())) {
        folders.add(source);
      } else {
        log.accept(
            "warning: leaving '"
                + source.path()
                + "' out of the profile, since it is not a directory");
      }
    }
    merge(folders, target);
  }

  private Collection<Source> withPropagated(List<Source> named) throws IOException {
    Map<String, Source> all = new LinkedHashMap<>();
    int priority = FIRST_PROPAGATED_PRIORITY;
    for (List<Source> round = named; !round.isEmpty(); ) {
      Set<String> next = new TreeSet<>();
      for (Source source : round) {
        StoreSymlinkResolver.Resolved list =
            all.putIfAbsent(source.path(), source) == null
                ? find(source.path() + "/nix-support/propagated-user-env-packages")
                : null;
        if (list != null) {
          NixSettings.words(Files.readString(list.file())).stream()
              .filter(path -> !all.containsKey(path))
              .forEach(next::add);
        }
      }
      round = new ArrayList<>();
      for (String path : next) {
        round.add(new Source(path, priority++));
      }
    }
    return all.values();
  }

  private void merge(List<Source> folders, Path target) throws IOException {
    Files.createDirectory(target);
    Map<String, List<Source>> entries = new TreeMap<>();
    for (Source folder : folders) {
      for (Bytes name : PathCodec.list(requireNonNull(find(folder.path())).file()).keySet()) {
        String path = folder.path() + "/" + name.toText();
        if (name.toText().startsWith(".")) {
          continue;
        }
        if (find(path) == null) {
          log.accept("warning: skipping dangling symlink '" + path + "'");
        } else if (LEFT_OUT.stream().noneMatch(path::endsWith)) {
          entries
              .computeIfAbsent(name.toText(), _ -> new ArrayList<>())
              .add(new Source(path, folder.priority()));
        }
      }
    }
    for (Map.Entry<String, List<Source>> entry : entries.entrySet()) {
      place(entry.getValue(), PathCodec.resolve(target, Bytes.utf8(entry.getKey())));
    }
  }

  private void place(List<Source> rivals, Path target) throws IOException {
    Source winner = rivals.getFirst();
    List<Source> folders = new ArrayList<>();
    for (Source rival : rivals.subList(1, rivals.size())) {
      if (isFolder(rival.path())) {
        if (!isFolder(winner.path())) {
          throw new StoreException(
              "collision between '" + rival.path() + "' and non-directory '" + winner.path() + "'");
        }
        folders.add(rival);
      } else if (!folders.isEmpty()) {
        throw new StoreException(
            "collision between non-directory '"
                + rival.path()
                + "' and directory '"
                + winner.path()
                + "'");
      } else if (rival.priority() == winner.priority()) {
        throw new Conflict(winner.path(), rival.path());
      } else if (rival.priority() < winner.priority()) {
        winner = rival;
      }
    }
    if (folders.isEmpty()) {
      PathCodec.createLink(target, Bytes.utf8(winner.path()));
    } else {
      folders.addFirst(
          new Source(requireNonNull(find(winner.path())).logical(), winner.priority()));
      merge(folders, target);
    }
  }

  private boolean isFolder(String path) throws IOException {
    StoreSymlinkResolver.Resolved found = find(path);
    return found != null && Files.isDirectory(found.file());
  }

  private StoreSymlinkResolver.@Nullable Resolved find(String path) throws IOException {
    try {
      return StoreSymlinkResolver.resolve(store, path, visible);
    } catch (NoSuchFileException e) {
      return null;
    }
  }
}
