package org.graupel.cli.profiles;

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
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.store.StoreException;
import org.graupel.store.StoreUri;

/** Where a user's profiles and channels are. The places are Nix's. */
record ProfilePaths(Invocation invocation) {
  Path profileLink() {
    return dotFile(".nix-profile", "profile");
  }

  Path channelList() {
    return dotFile(".nix-channels", "channels");
  }

  Path expressions() {
    return dotFile(".nix-defexpr", "defexpr");
  }

  Path channels() {
    return profiles().resolve("channels");
  }

  Path profiles() {
    return sharedProfiles()
        .filter(_ -> isRoot())
        .map(shared -> shared.resolve("per-user/root"))
        .orElse(state().resolve("profiles"));
  }

  /** The machine's profiles. A store in a folder of its own has nothing to do with those. */
  Optional<Path> sharedProfiles() {
    StoreUri uri = CommandContext.storeUri(invocation);
    Map<String, String> parameters = uri.parameters();
    if (!List.of("local", "daemon", "unix").contains(uri.scheme())
        || !parameters.getOrDefault("root", "/").equals("/")
        || parameters.containsKey("real")) {
      return Optional.empty();
    }
    String state = invocation.process().environment().getOrDefault("NIX_STATE_DIR", "/nix/var/nix");
    return Optional.of(
        invocation.process().path(parameters.getOrDefault("state", state)).resolve("profiles"));
  }

  /** What the user's link leads to. The link is made on first use. */
  Path defaultProfile() {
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

  /** Makes or replaces a link in one step. */
  static void link(Path link, Path target) {
    Path draft = link.resolveSibling(".tmp-link-" + UUID.randomUUID());
    try {
      makeParent(link);
      try {
        Files.move(Files.createSymbolicLink(draft, target), link, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw StoreException.of("making the link '" + ByteStrings.of(link) + "'", e);
    }
  }

  static void makeParent(Path file) throws IOException {
    Path folder = requireNonNull(file.getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
  }

  private Path dotFile(String usual, String xdg) {
    return invocation.settings().flag("use-xdg-base-directories", false)
        ? state().resolve(xdg)
        : invocation.process().home().resolve(usual);
  }

  private Path state() {
    ProcessEnvironment process = invocation.process();
    if (!process.variable("NIX_STATE_HOME").isEmpty()) {
      return process.path(process.variable("NIX_STATE_HOME"));
    }
    String xdg = process.variable("XDG_STATE_HOME");
    return (xdg.isEmpty() ? process.home().resolve(".local/state") : process.path(xdg))
        .resolve("nix");
  }

  private static boolean isRoot() {
    return System.getProperty("user.name").equals("root");
  }
}
