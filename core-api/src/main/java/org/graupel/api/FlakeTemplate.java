package org.graupel.api;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.PathCodec;

/**
 * A flake's template, whose files start a new project. Thread-safe, until its evaluation is closed.
 *
 * {@snippet :
 * Value rust = evaluation.installable("templates#rust", Installable.Kind.TEMPLATE).value().orElseThrow();
 * FlakeTemplate.of(rust).copyTo(Path.of("project"));
 * }
 */
public final class FlakeTemplate {
  /** What became of one file. */
  public enum Outcome {
    WRITTEN,
    /** The folder had the same file already. */
    IDENTICAL,
    /** The folder has another file of that name, which was left alone. */
    CONFLICT
  }

  private final Value template;

  private FlakeTemplate(Value template) {
    this.template = template;
  }

  /** The template that a set with a {@code path} describes. */
  public static FlakeTemplate of(Value template) {
    return new FlakeTemplate(template);
  }

  /**
   * The Markdown to show once the files are written.
   *
   * @throws NixException if it does not evaluate to a string
   */
  public Optional<String> welcomeText() {
    return template.find("welcomeText").map(Value::asString);
  }

  /**
   * The folder that holds its files.
   *
   * @throws NixException if {@code path} is missing, or names what the code may not read
   */
  public Path files() {
    Value path = template.get("path");
    Value asPath =
        template
            .evaluation()
            .expression(
                "path: builtins.seq (builtins.readDir path) (/. + builtins.unsafeDiscardStringContext (toString path))");
    return asPath.call(path).withReadablePaths().asPath();
  }

  /**
   * Copies the files into a folder, which is made if need be. No file is overwritten. If the folder
   * is the root of a Git working tree, the new files are added to it.
   *
   * @return what became of each file, by its path in the folder
   * @throws NixException as {@link #files} does
   * @throws StoreException if a file cannot be written, or Git fails
   * @throws InterruptedException if the thread is interrupted
   */
  public Map<Path, Outcome> copyTo(Path folder) throws InterruptedException {
    Map<Path, Outcome> outcomes = new TreeMap<>();
    Path source = files();
    try {
      copy(source, Files.isDirectory(folder) ? folder : Files.createDirectories(folder), outcomes);
    } catch (IOException e) {
      throw StoreException.of("copying the template to '" + folder + "'", e);
    }
    List<String> fresh =
        outcomes.keySet().stream()
            .filter(file -> outcomes.get(file) == Outcome.WRITTEN)
            .map(file -> PathCodec.toBytes(folder.relativize(file)).toText())
            .toList();
    template.evaluation().engine().fetchers().flakes().track(folder, fresh);
    return Collections.unmodifiableMap(outcomes);
  }

  private static void copy(Path from, Path to, Map<Path, Outcome> outcomes) throws IOException {
    for (Map.Entry<Bytes, Path> entry : PathCodec.list(from).entrySet()) {
      Path source = entry.getValue();
      Path target = PathCodec.resolve(to, entry.getKey());
      boolean exists = Files.exists(target, NOFOLLOW_LINKS);
      if (Files.isDirectory(source, NOFOLLOW_LINKS)
          && (!exists || Files.isDirectory(target, NOFOLLOW_LINKS))) {
        copy(source, Files.createDirectories(target), outcomes);
      } else if (exists) {
        outcomes.put(target, isSame(source, target) ? Outcome.IDENTICAL : Outcome.CONFLICT);
      } else {
        if (Files.isSymbolicLink(source)) {
          PathCodec.createLink(target, PathCodec.readLink(source));
        } else {
          // Copying the stream leaves the store's read-only mode behind.
          try (InputStream contents = Files.newInputStream(source)) {
            Files.copy(contents, target);
          }
        }
        outcomes.put(target, Outcome.WRITTEN);
      }
    }
  }

  private static boolean isSame(Path source, Path target) throws IOException {
    return Files.isSymbolicLink(source)
        ? Files.isSymbolicLink(target)
            && PathCodec.readLink(source).equals(PathCodec.readLink(target))
        : Files.isRegularFile(source)
            && Files.isRegularFile(target)
            && Files.mismatch(source, target) < 0;
  }
}
