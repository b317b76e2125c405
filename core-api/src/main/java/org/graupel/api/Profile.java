package org.graupel.api;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.shell.Launchers;
import org.graupel.store.BuildException;
import org.graupel.store.Bytes;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.PathCodec;

/**
 * A profile in Nix's format: a symbolic link to one of several numbered generations, each of which
 * is a garbage collector root. Every change is atomic, and takes the same lock as Nix. Thread-safe,
 * and safe across processes. All methods throw a {@link StoreException} if the file system fails.
 *
 * {@snippet :
 * NixPackage hello = evaluation.file(Path.of("hello.nix")).asPackage().orElseThrow();
 * Profile.at(store, Path.of("tools")).install(evaluation, List.of(hello));
 * }
 */
public final class Profile {
  /**
   * One version of a profile. Immutable.
   *
   * @param current whether the profile points at it
   */
  public record Generation(long number, Instant created, boolean current) {}

  private final Store store;
  private final Path link;
  private final String name;

  private Profile(Store store, Path link) {
    this.store = store;
    this.link = link;
    Path last = link.getFileName();
    if (last == null) {
      throw new StoreException("'" + link + "' cannot be a profile");
    }
    this.name = PathCodec.toBytes(last).toText();
  }

  /**
   * The profile at this symbolic link, which need not exist yet. Its generations are links in the
   * same directory.
   *
   * @throws StoreException if the path is a root directory
   */
  public static Profile at(Store store, Path link) {
    return new Profile(store, link.toAbsolutePath().normalize());
  }

  /** The generations, oldest first. */
  public List<Generation> generations() {
    List<Generation> found = new ArrayList<>();
    Pattern pattern = Pattern.compile(Pattern.quote(name) + "-([0-9]{1,18})-link");
    Path folder = requireNonNull(link.getParent());
    try {
      Bytes current = Files.isSymbolicLink(link) ? PathCodec.readLink(link) : Bytes.EMPTY;
      if (Files.isDirectory(folder)) {
        for (Map.Entry<Bytes, Path> entry : PathCodec.list(folder).entrySet()) {
          Matcher match = pattern.matcher(entry.getKey().toText());
          if (match.matches() && Files.isSymbolicLink(entry.getValue())) {
            found.add(
                new Generation(
                    Long.parseLong(match.group(1)),
                    Files.getLastModifiedTime(entry.getValue(), NOFOLLOW_LINKS).toInstant(),
                    entry.getKey().equals(current)));
          }
        }
      }
    } catch (IOException e) {
      throw StoreException.of("reading the profile '" + link + "'", e);
    }
    return found.stream().sorted(Comparator.comparingLong(Generation::number)).toList();
  }

  /**
   * The store path of the current generation, if there is one. It is not valid in this store if the
   * profile was made with another.
   */
  public Optional<StorePath> path() {
    return target(link);
  }

  /** The store path of a generation, if there is one with this number. */
  public Optional<StorePath> path(long generation) {
    return target(generation(generation));
  }

  /**
   * The installed packages as {@code nix profile} sees them. A profile of {@code nix-env} can be
   * read too.
   *
   * @throws StoreException if the profile belongs to another store
   * @throws NixException if its manifest is malformed
   */
  public ProfileManifest manifest(Evaluation evaluation) {
    return manifest(evaluation, path());
  }

  /** Like {@link #manifest(Evaluation)}, for one generation. */
  public ProfileManifest manifest(Evaluation evaluation, long generation) {
    return manifest(evaluation, path(generation));
  }

  private ProfileManifest manifest(Evaluation evaluation, Optional<StorePath> environment) {
    return environment
        .map(path -> ProfileGeneration.read(evaluation, own(path), link))
        .orElse(ProfileManifest.EMPTY);
  }

  private StorePath own(StorePath environment) {
    if (!store.isValid(environment)) {
      throw new StoreException(
          "the profile '%s' belongs to another store than '%s'".formatted(link, store.uri()));
    }
    return environment;
  }

  /**
   * Makes a generation of the manifest that {@code change} returns, whose paths must be valid. If
   * another thread or process changes the profile meanwhile, {@code change} is called again. From
   * then on the profile is one of {@code nix profile}, which {@link #packages} cannot read.
   *
   * @throws StoreException if two packages of one priority have the same file
   * @throws InterruptedException if the thread is interrupted, which leaves the profile unchanged
   */
  public void updateManifest(Evaluation evaluation, UnaryOperator<ProfileManifest> change)
      throws InterruptedException {
    Optional<StorePath> before;
    do {
      before = path();
    } while (!replace(
        before,
        ProfileGeneration.build(evaluation, change.apply(manifest(evaluation, before))),
        evaluation));
  }

  /** Adds a generation, unless the profile has moved on from {@code before}. */
  private boolean replace(Optional<StorePath> before, StorePath next, Evaluation evaluation)
      throws InterruptedException {
    try (var _ = ProfileLock.take(link)) {
      boolean unchanged = path().equals(before);
      if (unchanged) {
        add(next, evaluation.engine().realiser().settings());
      }
      return unchanged;
    }
  }

  /**
   * The directory to put on {@code PATH}. If the store is at its logical directory, that is the
   * profile's {@code bin}. Otherwise it is {@code NAME-launchers} next to the profile, which has a
   * script for each program that mounts the store and runs it. Every change of the profile updates
   * that directory. It does not exist until a program has been installed.
   */
  public Path launchers() {
    boolean inPlace =
        path().filter(store::isValid).filter(path -> !Launchers.areNeeded(store, path)).isPresent();
    return inPlace ? link.resolve("bin") : sibling(name + "-launchers");
  }

  /**
   * The installed packages. They have output paths, but no derivations.
   *
   * @throws StoreException if the profile belongs to another store, or was made by {@code nix
   *     profile}
   */
  public List<NixPackage> packages(Evaluation evaluation) {
    return packages(evaluation, path());
  }

  private List<NixPackage> packages(Evaluation evaluation, Optional<StorePath> environment) {
    return environment
        .map(path -> UserEnvironment.read(evaluation, own(path), link))
        .orElse(List.of());
  }

  /**
   * Passes the installed packages to {@code change}, builds those that it returns, and makes them a
   * new generation. If another thread or process changes the profile meanwhile, {@code change} is
   * called again.
   *
   * @throws BuildException if a build fails, or two packages of one priority have the same file
   * @throws NixException if a package does not evaluate
   * @throws InterruptedException if the thread is interrupted, which leaves the profile unchanged
   */
  public void update(Evaluation evaluation, UnaryOperator<List<NixPackage>> change)
      throws InterruptedException {
    Optional<StorePath> before;
    do {
      before = path();
    } while (!replace(
        before,
        UserEnvironment.build(evaluation, change.apply(packages(evaluation, before))),
        evaluation));
  }

  /**
   * Builds and {@linkplain ProfileChange#install installs} packages, as {@code nix-env --install}
   * does.
   *
   * @throws StoreException if a build fails, two packages of one priority have the same file, or
   *     the profile cannot be written
   * @throws NixException if a package does not evaluate
   * @throws InterruptedException if the thread is interrupted, which leaves the profile unchanged
   */
  public ProfileChange install(Evaluation evaluation, List<NixPackage> packages)
      throws InterruptedException {
    return apply(evaluation, installed -> ProfileChange.install(installed, packages));
  }

  /**
   * {@linkplain ProfileChange#upgrade Upgrades} the installed packages to newer ones among those
   * that are available.
   *
   * @throws StoreException if a build fails, two packages of one priority have the same file, or
   *     the profile cannot be written
   * @throws NixException if a package does not evaluate
   * @throws InterruptedException if the thread is interrupted, which leaves the profile unchanged
   */
  public ProfileChange upgrade(Evaluation evaluation, List<NixPackage> available)
      throws InterruptedException {
    return apply(
        evaluation,
        installed ->
            ProfileChange.upgrade(installed, available, ProfileChange.Upgrade.NEWER, _ -> true));
  }

  /**
   * Removes the packages that match, for example by a {@link PackageSelector}.
   *
   * @throws StoreException if the profile cannot be read or written
   * @throws InterruptedException if the thread is interrupted, which leaves the profile unchanged
   */
  public ProfileChange uninstall(Evaluation evaluation, Predicate<NixPackage> unwanted)
      throws InterruptedException {
    return apply(evaluation, installed -> ProfileChange.uninstall(installed, unwanted));
  }

  /** Returns the change of the last attempt, which is the one that took effect. */
  private ProfileChange apply(Evaluation evaluation, Function<List<NixPackage>, ProfileChange> plan)
      throws InterruptedException {
    List<ProfileChange> attempts = new ArrayList<>();
    update(
        evaluation,
        installed -> {
          attempts.add(plan.apply(installed));
          return attempts.getLast().packages();
        });
    return attempts.getLast();
  }

  /**
   * Makes a valid path the whole profile. This adds a generation, unless the newest one already has
   * that path.
   *
   * @throws StoreException if the store cannot have profiles, or the link's place is taken by
   *     another file
   * @throws InterruptedException if the thread is interrupted while it waits for the lock
   */
  public void set(StorePath path) throws InterruptedException {
    try (var _ = ProfileLock.take(link)) {
      add(path, BuildSettings.defaults());
    }
  }

  /**
   * Makes an existing generation the current one.
   *
   * @throws StoreException if there is no such generation
   * @throws InterruptedException if the thread is interrupted while it waits for the lock
   */
  public void switchTo(long number) throws InterruptedException {
    try (var _ = ProfileLock.take(link)) {
      if (!Files.isSymbolicLink(generation(number))) {
        throw new StoreException("profile version " + number + " does not exist");
      }
      point(number, BuildSettings.defaults());
    }
  }

  /**
   * Deletes a generation, if it exists.
   *
   * @throws StoreException if it is the current one
   * @throws InterruptedException if the thread is interrupted while it waits for the lock
   */
  public void delete(long number) throws InterruptedException {
    try (var _ = ProfileLock.take(link)) {
      if (generations().stream().anyMatch(each -> each.current() && each.number() == number)) {
        throw new StoreException(
            "cannot delete current generation of '" + link + "'; switch to another first");
      }
      Files.deleteIfExists(generation(number));
    } catch (IOException e) {
      throw StoreException.of("deleting '" + generation(number) + "'", e);
    }
  }

  private void add(StorePath path, BuildSettings settings) {
    RootStore roots =
        store
            .capability(RootStore.class)
            .filter(RootStore::takesLinks)
            .orElseThrow(
                () -> new StoreException("the store '" + store.uri() + "' cannot have profiles"));
    if (Files.exists(link, NOFOLLOW_LINKS) && !Files.isSymbolicLink(link)) {
      throw new StoreException("'" + link + "' exists, and is not a profile");
    }
    List<Generation> all = generations();
    long number = all.isEmpty() ? 0 : all.getLast().number();
    if (!target(generation(number)).equals(Optional.of(path))) {
      number++;
      roots.addPermanentRoot(generation(number), path);
    }
    point(number, settings);
  }

  private void point(long number, BuildSettings settings) {
    // We hold the profile's lock, so a fixed temporary name is safe.
    Path temporary = sibling("." + name + ".new");
    try {
      Files.deleteIfExists(temporary);
      Files.createSymbolicLink(temporary, requireNonNull(generation(number).getFileName()));
      Files.move(temporary, link, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw StoreException.of("switching the profile '" + link + "'", e);
    }
    path()
        .filter(store::isValid)
        .ifPresent(path -> Launchers.update(store, settings, link, path, launchers()));
  }

  /**
   * Follows symbolic links until one names a store path, in the logical or the real store
   * directory.
   */
  private Optional<StorePath> target(Path start) {
    try {
      Set<Path> seen = new HashSet<>();
      for (Path file = start; Files.isSymbolicLink(file) && seen.add(file); ) {
        file = file.resolveSibling(Files.readSymbolicLink(file)).normalize();
        Optional<StorePath> path =
            store.directory().tryParse(store.directory().path() + "/" + file.getFileName());
        if (path.isPresent()) {
          return path;
        }
      }
      return Optional.empty();
    } catch (IOException e) {
      throw StoreException.of("reading the profile '" + link + "'", e);
    }
  }

  private Path generation(long number) {
    return sibling(name + "-" + number + "-link");
  }

  private Path sibling(String other) {
    return PathCodec.resolve(requireNonNull(link.getParent()), Bytes.utf8(other));
  }
}
