package org.graupel.runtime.daemon;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import jdk.net.UnixDomainPrincipal;
import org.graupel.runtime.util.ExecutableFinder;
import org.graupel.store.Bytes;
import org.graupel.store.internal.settings.NixSettings;

/** Who may connect to a socket, and who is trusted: user names, {@code @group}s, or {@code *}. */
public record PeerPolicy(List<String> allowed, List<String> trusted) {
  /** By default only this process's user may connect, and only root is trusted. */
  public static PeerPolicy of(NixSettings settings) {
    return new PeerPolicy(
        settings.words("allowed-users", ownUser()), settings.words("trusted-users", "root"));
  }

  /** Lets only this process's user connect, and trusts nobody. */
  public static PeerPolicy ownUserOnly() {
    return new PeerPolicy(List.of(ownUser()), List.of());
  }

  private static String ownUser() {
    try {
      // Unlike the property user.name, this gives the number of a user who has no name.
      return Files.getOwner(Path.of("/proc/self")).getName();
    } catch (IOException e) {
      return System.getProperty("user.name");
    }
  }

  /** Root passes any permissions, so it needs no wider ones. */
  boolean admitsOthers() {
    String own = ownUser();
    return Stream.concat(allowed.stream(), trusted.stream())
        .anyMatch(name -> !name.equals(own) && !name.equals("root"));
  }

  boolean trusts(UnixDomainPrincipal peer) {
    return matches(trusted, peer);
  }

  boolean allows(UnixDomainPrincipal peer) {
    return matches(allowed, peer) || trusts(peer);
  }

  private static boolean matches(List<String> names, UnixDomainPrincipal peer) {
    String user = peer.user().getName();
    if (names.contains("*")
        || names.contains(user)
        || names.contains("@" + peer.group().getName())) {
      return true;
    }
    return names.stream()
        .filter(name -> name.startsWith("@"))
        .anyMatch(name -> members(name.substring(1)).contains(user));
  }

  /** Groups may come from a directory service, which only the C library can ask. */
  private static List<String> members(String group) {
    try {
      Process getent =
          new ProcessBuilder(
                  ExecutableFinder.find("getent", null).orElse("/usr/bin/getent"),
                  "--",
                  "group",
                  group)
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      getent.getOutputStream().close();
      try (InputStream answer = getent.getInputStream()) {
        String line = Bytes.unsafeWrap(answer.readAllBytes()).toText().strip();
        return NixSettings.words(line.substring(line.lastIndexOf(':') + 1).replace(',', ' '));
      }
    } catch (IOException e) {
      return List.of();
    }
  }
}
