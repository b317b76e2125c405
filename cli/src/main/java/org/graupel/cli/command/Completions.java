package org.graupel.cli.command;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.graupel.api.NixException;
import org.graupel.api.Value;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.ProcessEnvironment;

/**
 * Completes attribute paths and file names. Anything that cannot be read or evaluated has no
 * completions.
 */
public final class Completions {
  private static final Pattern BARE_NAME =
      Pattern.compile("(?!(?:assert|else|if|in|inherit|let|rec|then|with)$)[A-Za-z_][\\w'-]*");

  private Completions() {}

  /** Whether an attribute of this name needs no quotes. */
  public static boolean isBareName(String name) {
    return BARE_NAME.matcher(name).matches();
  }

  /**
   * The attribute paths that start with a prefix. {@code parent} supplies the set that the prefix
   * names up to its last dot.
   */
  public static List<String> attributes(Supplier<Value> parent, String start) {
    String stem = start.substring(0, start.lastIndexOf('.') + 1);
    try {
      return parent.get().asMap().keySet().stream()
          .filter(Completions::isBareName)
          .map(name -> stem + name)
          .filter(path -> path.startsWith(start))
          .toList();
    } catch (NixException | CommandException e) {
      return List.of();
    }
  }

  /** The files whose names start with a text. A folder ends with a slash. */
  public static List<String> files(ProcessEnvironment process, String start) {
    String stem = start.substring(0, start.lastIndexOf('/') + 1);
    Path folder =
        stem.startsWith("~/")
            ? ByteStrings.resolve(process.home(), stem.substring(2))
            : process.path(stem);
    try (Stream<Path> children = Files.list(folder)) {
      return children
          .map(child -> stem + child.getFileName() + (Files.isDirectory(child) ? "/" : ""))
          .filter(name -> name.startsWith(start))
          .sorted()
          .toList();
    } catch (IOException e) {
      return List.of();
    }
  }
}
