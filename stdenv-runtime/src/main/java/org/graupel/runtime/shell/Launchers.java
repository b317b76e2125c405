package org.graupel.runtime.shell;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.goal.BuildDirectory;
import org.graupel.runtime.sandbox.Sandbox;
import org.graupel.runtime.util.ExecutableFinder;
import org.graupel.runtime.util.Scripts;
import org.graupel.runtime.util.ShellQuoting;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.PathCodec;

/**
 * A folder with one script for each program of a profile, which runs it with the store mounted at
 * its logical directory. The scripts start no JVM, and follow the profile's link each time. In the
 * strings here, each character stands for one byte.
 */
public final class Launchers {
  private static final String HEADER =
      "#!/bin/sh\n# Made by Graupel, and replaced when the profile changes.\n";
  private static final String MOUNT = ExecutableFinder.LAUNCHERS_MARKER;
  private static final String LAUNCH = ".launch";

  private Launchers() {}

  /** Whether the store's files lie elsewhere than its programs expect. */
  public static boolean areNeeded(Store store, StorePath path) {
    return !store.realPath(path).equals(Path.of(store.directory().print(path)));
  }

  /**
   * Updates the launchers to match a profile that now points at {@code environment}. The caller
   * holds the profile's lock. Files that the user has added are kept.
   */
  public static void update(
      Store store, BuildSettings settings, Path profile, StorePath environment, Path folder) {
    if (!BuildDirectory.isOnDisk(folder) || !areNeeded(store, environment)) {
      return;
    }
    List<Bytes> programs = StorePrograms.of(store, environment);
    if (programs.isEmpty() && !ExecutableFinder.isFolderOfLaunchers(folder)) {
      return;
    }
    String start =
        """
        set -- %1$s/bin/"$_g_name" "$@"
        if [ %1$s -ef %2$s ] && [ -e %3$s ]; then exec "$@"; fi
        """
            .formatted(
                quote(profile),
                quote(store.realPath(environment).toAbsolutePath()),
                quote(List.of(store.directory().print(environment))));
    fill(
        folder,
        Maps.toMap(programs, name -> name),
        start + mounting(store, settings, environment, folder));
  }

  /**
   * Fills a folder with launchers for the programs on a search path of logical folders, which lie
   * in the closure of {@code root}.
   */
  public static void forSearchPath(
      Store store, BuildSettings settings, StorePath root, String searchPath, Path folder) {
    Map<Bytes, Bytes> programs = new HashMap<>();
    for (String bin : searchPath.split(":", -1)) {
      StorePrograms.in(store, bin)
          .forEach(name -> programs.putIfAbsent(name, Bytes.utf8(bin + "/" + name.toText())));
    }
    String start =
        """
        set -- "$_g_name" "$@"
        if [ -e %s ]; then exec "$@"; fi
        """
            .formatted(quote(List.of(store.directory().print(root))));
    fill(folder, programs, start + mounting(store, settings, root, folder));
  }

  /**
   * Writes a launcher for each name, which hands its value to the shared script as {@code _g_name}.
   */
  private static void fill(Path folder, Map<Bytes, Bytes> programs, String shared) {
    try {
      Files.createDirectories(folder);
      write(folder.resolve(MOUNT), Scripts.read("mount-store.sh"));
      write(folder.resolve(LAUNCH), shared);
      for (Map.Entry<Bytes, Bytes> program : programs.entrySet()) {
        Path file = PathCodec.resolve(folder, program.getKey());
        if (!Files.exists(file, NOFOLLOW_LINKS) || isOurs(file)) {
          write(
              file,
              "_g_name=%s\n. %s\n"
                  .formatted(
                      ShellQuoting.quote(Sandbox.raw(program.getValue())),
                      quote(folder.resolve(LAUNCH))));
        }
      }
      Set<Bytes> kept = new HashSet<>(programs.keySet());
      kept.addAll(List.of(Bytes.utf8(MOUNT), Bytes.utf8(LAUNCH)));
      for (Map.Entry<Bytes, Path> entry : PathCodec.list(folder).entrySet()) {
        if (!kept.contains(entry.getKey()) && isOurs(entry.getValue())) {
          Files.delete(entry.getValue());
        }
      }
    } catch (IOException e) {
      throw StoreException.of("writing the launchers in '" + folder + "'", e);
    }
  }

  /**
   * The line that runs the arguments with the store mounted. The lines before it skip this if the
   * store is mounted already, as when one launched program starts another.
   */
  private static String mounting(
      Store store, BuildSettings settings, StorePath environment, Path folder) {
    String folders =
        Stores.closure(store, List.of(environment)).stream()
            .map(info -> requireNonNull(store.realPath(info.path()).toAbsolutePath().getParent()))
            .distinct()
            .map(Launchers::quote)
            .collect(Collectors.joining(" "));
    SignalRelay signals = SignalRelay.ofHost();
    return "exec %s /bin/sh %s %s %s -- %s \"$@\"\n"
        .formatted(
            quote(signals.outside()),
            quote(folder.resolve(MOUNT)),
            quote(
                List.of(
                    ExecutableFinder.find(settings.bubblewrap, null).orElse(""),
                    store.directory().path())),
            folders,
            quote(signals.inside()));
  }

  private static boolean isOurs(Path file) throws IOException {
    if (!Files.isRegularFile(file, NOFOLLOW_LINKS)) {
      return false;
    }
    try (InputStream start = Files.newInputStream(file)) {
      return new String(start.readNBytes(HEADER.length()), ISO_8859_1).equals(HEADER);
    }
  }

  /** Replaces the file in one step, since a shell may be reading it. */
  private static void write(Path file, String script) throws IOException {
    byte[] contents = (HEADER + script).getBytes(ISO_8859_1);
    if (!Files.isRegularFile(file) || !Arrays.equals(Files.readAllBytes(file), contents)) {
      // The draft lies outside the folder, which another process may be tidying.
      Path draft =
          Files.write(
              requireNonNull(file.getParent()).resolveSibling(".launcher-" + UUID.randomUUID()),
              contents);
      Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString("rwxr-xr-x"));
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  private static String quote(Path path) {
    return ShellQuoting.quote(Sandbox.raw(PathCodec.toBytes(path)));
  }

  private static String quote(List<String> words) {
    return words.stream()
        .map(word -> ShellQuoting.quote(Sandbox.raw(Bytes.utf8(word))))
        .collect(Collectors.joining(" "));
  }
}
