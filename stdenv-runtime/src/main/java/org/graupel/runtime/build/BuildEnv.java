package org.graupel.runtime.build;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.util.StoreSymlinkResolver;
import org.graupel.store.Bytes;
import org.graupel.store.JavaBuilder;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * {@code builtin:buildenv}, which merges packages into one tree of links, as in a profile. A
 * directory that only one package has becomes a single link. If two files have the same name, the
 * lower priority number wins.
 */
final class BuildEnv {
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

  private record Source(String path, int priority) {}

  private final BuildContext context;
  private final JavaBuilder.Job job;

  BuildEnv(BuildContext context, JavaBuilder.Job job) {
    this.context = context;
    this.job = job;
  }

  void build() throws IOException {
    List<Source> folders = new ArrayList<>();
    for (Source source : withPropagated(named())) {
      if (isFolder(source.path())) {
        folders.add(source);
      } else {
        job.log(
            "warning: leaving '"
                + source.path()
                + "' out of the profile, since it is not a directory");
      }
    }
    merge(folders, job.output("out"));
    PathCodec.createLink(
        job.output("out").resolve("manifest.nix"), Bytes.utf8(required("manifest")));
  }

  private String required(String name) {
    return job.attribute(name)
        .orElseThrow(() -> new StoreException("attribute '" + name + "' missing"));
  }

  /**
   * Parses the attribute {@code derivations}. For each package it holds an active flag, a priority,
   * a count, and that many paths.
   */
  private List<Source> named() {
    List<Source> sources = new ArrayList<>();
    try {
      for (Iterator<String> words = DerivationOptions.words(required("derivations")).iterator();
          words.hasNext(); ) {
        boolean active = !words.next().equals("false");
        int priority = Integer.parseInt(words.next());
        for (int left = Integer.parseInt(words.next()); left > 0; left--) {
          Source source = new Source(words.next(), priority);
          if (active) {
            sources.add(source);
          }
        }
      }
    } catch (NumberFormatException | NoSuchElementException e) {
      throw new StoreException("attribute 'derivations' is malformed", e);
    }
    sources.sort(Comparator.comparingInt(Source::priority).thenComparing(Source::path));
    return sources;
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
          DerivationOptions.words(Files.readString(list.file())).stream()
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
      for (Bytes name : PathCodec.list(job.input(folder.path())).keySet()) {
        String path = folder.path() + "/" + name.toText();
        if (name.toText().startsWith(".")) {
          continue;
        }
        if (find(path) == null) {
          job.log("warning: skipping dangling symlink '" + path + "'");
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
        throw new StoreException(
            "two packages of the profile conflict, since both provide one file:\n\n  "
                + winner.path()
                + "\n  "
                + rival.path());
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
      return StoreSymlinkResolver.resolve(context.store(), path, context.inputs()::contains);
    } catch (NoSuchFileException e) {
      return null;
    }
  }
}
