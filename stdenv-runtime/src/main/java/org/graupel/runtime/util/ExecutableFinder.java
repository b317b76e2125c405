package org.graupel.runtime.util;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** Finds the programs of the host. */
public final class ExecutableFinder {
  private static final String USUAL_FOLDERS = "/usr/bin:/bin";

  /** The marker file in a profile's directory of launchers. */
  public static final String LAUNCHERS_MARKER = ".mount-store";

  private ExecutableFinder() {}

  public static boolean isFolderOfLaunchers(Path folder) {
    return Files.exists(folder.resolve(LAUNCHERS_MARKER));
  }

  /**
   * The absolute path of a program on a search path; null stands for this process's. A profile's
   * launchers do not count, since they need the host's programs themselves.
   */
  public static Optional<String> find(String program, @Nullable String searchPath) {
    String folders =
        searchPath != null
            ? searchPath
            : Objects.requireNonNullElse(System.getenv("PATH"), USUAL_FOLDERS);
    for (String folder : folders.split(":", -1)) {
      Path candidate = PathCodec.hostPath(folder).resolve(program);
      if (candidate.isAbsolute()
          && Files.isExecutable(candidate)
          && !Files.isDirectory(candidate)
          && !isFolderOfLaunchers(PathCodec.hostPath(folder))) {
        return Optional.of(candidate.toString());
      }
    }
    return Optional.empty();
  }

  /** Whether a command exits with status zero. */
  public static boolean succeeds(List<String> command) {
    try {
      Process process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
      process.getOutputStream().close();
      return process.onExit().join().exitValue() == 0;
    } catch (IOException e) {
      return false;
    }
  }
}
