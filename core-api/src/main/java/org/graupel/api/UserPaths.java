package org.graupel.api;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.util.PathCodec;

/**
 * Where Nix keeps a user's profiles and channels, so that your program and the commands share them.
 * Immutable and thread-safe.
 *
 * {@snippet :
 * UserPaths user = UserPaths.of(Configuration.commandLine(System.getenv()), store);
 * Profile profile = Profile.at(store, user.defaultProfile());
 * }
 */
public final class UserPaths {
  private final ProcessPaths process;
  private final StoreUri store;
  private final boolean xdg;

  private UserPaths(ProcessPaths process, StoreUri store, boolean xdg) {
    this.process = process;
    this.store = store;
    this.xdg = xdg;
  }

  /**
   * The places that follow from a configuration's variables and its setting {@code
   * use-xdg-base-directories}. No file is read or made.
   *
   * @throws IllegalArgumentException if the variables lack {@code HOME}, unless the configuration
   *     is from {@link Configuration#commandLine}
   */
  public static UserPaths of(Configuration configuration, StoreUri store) {
    ProcessPaths process =
        new ProcessPaths(configuration.environment(), configuration.workingDirectory());
    if (process.variable("HOME").isEmpty() && !configuration.isCommandLine()) {
      throw new IllegalArgumentException("the configuration's environment has no HOME");
    }
    return new UserPaths(
        process, store, configuration.settings().flag("use-xdg-base-directories", false));
  }

  /**
   * Like {@link #of(Configuration, StoreUri)}, for a store that is open.
   *
   * @throws IllegalArgumentException if the configuration names no home directory
   */
  public static UserPaths of(Configuration configuration, Store store) {
    return of(configuration, StoreUri.parse(store.uri()));
  }

  /** The link to the default profile, usually {@code ~/.nix-profile}. */
  public Path profileLink() {
    return dotFile(".nix-profile", "profile");
  }

  /** The packages that {@code nix-env} offers by default, usually {@code ~/.nix-defexpr}. */
  public Path expressions() {
    return dotFile(".nix-defexpr", "defexpr");
  }

  /** The directory of the user's own profiles. */
  public Path profiles() {
    return sharedProfiles()
        .filter(_ -> System.getProperty("user.name").equals("root"))
        .map(shared -> shared.resolve("per-user/root"))
        .orElse(state().resolve("profiles"));
  }

  /** The directory of the machine's profiles. It is empty unless the store is the machine's own. */
  public Optional<Path> sharedProfiles() {
    Map<String, String> parameters = store.parameters();
    if (!List.of("local", "daemon", "unix").contains(store.scheme())
        || !parameters.getOrDefault("root", "/").equals("/")
        || parameters.containsKey("real")) {
      return Optional.empty();
    }
    String state = process.environment().getOrDefault("NIX_STATE_DIR", "/nix/var/nix");
    return Optional.of(process.path(parameters.getOrDefault("state", state)).resolve("profiles"));
  }

  /**
   * The profile that the {@linkplain #profileLink link} leads to. This makes the link if it is
   * missing.
   *
   * @throws StoreException if the link cannot be made
   */
  public Path defaultProfile() {
    Path link = profileLink();
    if (!Files.exists(link, NOFOLLOW_LINKS)) {
      link(link, profiles().resolve("profile"));
    }
    try {
      return link.resolveSibling(Files.readSymbolicLink(link)).normalize();
    } catch (IOException e) {
      return link;
    }
  }

  /**
   * Points the {@linkplain #profileLink link} at another profile, atomically.
   *
   * @throws StoreException if the link cannot be made
   */
  public void setDefaultProfile(Path profile) {
    link(profileLink(), profile.toAbsolutePath());
  }

  Path channelList() {
    return dotFile(".nix-channels", "channels");
  }

  /** Makes or replaces a link in one step. */
  static void link(Path link, Path target) {
    Path temporary = link.resolveSibling(".tmp-link-" + UUID.randomUUID());
    try {
      makeParent(link);
      try {
        Files.move(
            Files.createSymbolicLink(temporary, target), link, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(temporary);
      }
    } catch (IOException e) {
      throw StoreException.of("making the link '" + PathCodec.toBytes(link).toText() + "'", e);
    }
  }

  static void makeParent(Path file) throws IOException {
    Path folder = requireNonNull(file.getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
  }

  private Path dotFile(String usual, String xdgName) {
    return xdg ? state().resolve(xdgName) : process.home().resolve(usual);
  }

  private Path state() {
    return process
        .pathIn("NIX_STATE_HOME")
        .orElseGet(
            () ->
                process
                    .pathIn("XDG_STATE_HOME")
                    .orElseGet(() -> process.home().resolve(".local/state"))
                    .resolve("nix"));
  }
}
