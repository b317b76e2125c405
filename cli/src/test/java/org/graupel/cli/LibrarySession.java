package org.graupel.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;

/** Sessions in which the bundled library stands in for Nixpkgs. */
final class LibrarySession {
  static final Path LIBRARY =
      Path.of("../stdenv-runtime/src/main/resources/org/graupel/runtime/library");

  /** Flags for the real Nix, which knows no {@code builtin:stdenv}. */
  static final String FOR_REFERENCE =
      " -I 'nixpkgs=%s' --option allowed-impure-host-deps '/bin /etc/alternatives /lib /lib64 /usr'"
          .formatted(LIBRARY.toAbsolutePath().normalize());

  private LibrarySession() {}

  /** Its folder holds the files of the resource folder {@code library}. */
  static Session open(Path folder) throws IOException {
    Session session = new Session(folder);
    session.environment.put("NIX_PATH", "nixpkgs=builtin:stdenv");
    session.environment.merge("NIX_CONFIG", "sandbox-paths =\nmax-jobs = 2\n", String::concat);
    try (Stream<Path> files = Files.list(Path.of("src/test/resources/library"))) {
      for (Path file : files.toList()) {
        Files.copy(file, session.folder.resolve(file.getFileName()));
      }
    }
    return session;
  }

  static void write(Session session, String name, String text) throws IOException {
    Path file = session.folder.resolve(name);
    Files.createDirectories(Objects.requireNonNull(file.getParent()));
    Files.writeString(file, text);
  }
}
