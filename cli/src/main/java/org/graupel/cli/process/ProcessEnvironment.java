package org.graupel.cli.process;

import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.store.StoreException;

/**
 * The variables, working directory and standard input of a command. All strings are {@link
 * ByteStrings}.
 *
 * @param folder the working folder, absolute
 */
public record ProcessEnvironment(Map<String, String> environment, Path folder, InputStream input) {
  /**
   * The launcher script saves the user's value of each variable that it changes under this prefix.
   * The saved value starts with "=" if the variable was set, and is empty if not.
   */
  private static final String SAVED = "GRAUPEL_SAVED_";

  public ProcessEnvironment {
    environment = Map.copyOf(environment);
  }

  public static ProcessEnvironment current() {
    return new ProcessEnvironment(currentEnvironment(), currentFolder(), System.in);
  }

  /**
   * The exact bytes of the arguments. The JVM has decoded them by the locale, which may have lost
   * some.
   */
  public static List<String> arguments(String[] decoded) {
    if (!ByteStrings.isAscii(String.join("", decoded))) {
      List<String> exact = readEntries("/proc/self/cmdline");
      if (exact.size() > decoded.length) {
        return exact.subList(exact.size() - decoded.length, exact.size());
      }
    }
    return List.of(decoded);
  }

  /** The value of a variable, empty if it is not set. */
  public String variable(String name) {
    return environment.getOrDefault(name, "");
  }

  public Path path(String name) {
    return ByteStrings.resolve(folder, name);
  }

  public Path home() {
    String home = variable("HOME");
    return path(home.isEmpty() ? System.getProperty("user.home") : home);
  }

  /** Standard input, buffered. An interrupt ends the wait for it. */
  public InputStream openInput() {
    return new BufferedInputStream(new InterruptibleInput(input), 1 << 16);
  }

  public byte[] readInput() {
    try {
      return openInput().readAllBytes();
    } catch (IOException e) {
      throw StoreException.of("reading standard input", e);
    }
  }

  public byte[] readFile(String name) {
    Path file = path(name);
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw StoreException.of("reading '" + ByteStrings.of(file) + "'", e);
    }
  }

  private static Map<String, String> currentEnvironment() {
    Map<String, String> variables = new HashMap<>();
    for (String entry : readEntries("/proc/self/environ")) {
      int equals = entry.indexOf('=');
      if (equals > 0) {
        variables.putIfAbsent(entry.substring(0, equals), entry.substring(equals + 1));
      }
    }
    if (variables.isEmpty()) {
      variables.putAll(System.getenv());
    }
    for (String name : List.copyOf(variables.keySet())) {
      if (name.startsWith(SAVED)) {
        String saved = requireNonNull(variables.remove(name));
        if (saved.isEmpty()) {
          variables.remove(name.substring(SAVED.length()));
        } else {
          variables.put(name.substring(SAVED.length()), saved.substring(1));
        }
      }
    }
    return variables;
  }

  private static Path currentFolder() {
    Path decoded = Path.of("").toAbsolutePath();
    try {
      return ByteStrings.isAscii(System.getProperty("user.dir"))
          ? decoded
          : Files.readSymbolicLink(Path.of("/proc/self/cwd"));
    } catch (IOException e) {
      return decoded;
    }
  }

  /** The NUL-ended strings of a file under /proc, or none on a system without it. */
  private static List<String> readEntries(String file) {
    String text;
    try (InputStream in = new FileInputStream(file)) {
      text = ByteStrings.decode(in.readAllBytes());
    } catch (IOException e) {
      return List.of();
    }
    List<String> entries = Arrays.asList(text.split("\0", -1));
    return entries.subList(0, entries.size() - 1);
  }
}
