package org.graupel.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.graupel.store.internal.util.PathCodec;

/**
 * The chains of references by which one store path depends on another, as {@code nix why-depends}
 * shows them. Get one from {@link Stores#whyDepends}. Thread-safe, until its store is closed.
 */
public final class DependencyChains {
  /**
   * A file that holds a reference. Immutable.
   *
   * @param file its name within the store path, or {@code /} if the store path is that file
   * @param text a symbolic link's target, or the bytes around the first occurrence of the hash,
   *     with a dot for each byte that is not printable ASCII
   */
  public record Mention(String file, boolean symbolicLink, String text) {}

  private static final int MARGIN = 32;
  private static final int BLOCK = 1 << 16;

  private final Store store;
  private final StorePath from;
  private final StorePath to;

  /**
   * For each path of the closure that depends on {@link #to}, the fewest references to get there.
   */
  private final Map<StorePath, Integer> distances = new HashMap<>();

  DependencyChains(Store store, StorePath from, StorePath to) {
    this.store = store;
    this.from = from;
    this.to = to;
    distances.put(to, 0);
    for (PathInfo info : Stores.closure(store, List.of(from))) {
      info.references().stream()
          .filter(distances::containsKey)
          .mapToInt(distances::get)
          .min()
          .ifPresent(nearest -> distances.putIfAbsent(info.path(), nearest + 1));
    }
  }

  /**
   * A shortest chain, including both ends. It is empty if there is no dependency.
   *
   * @throws StoreException if a path of the chain is no longer valid
   */
  public List<StorePath> shortest() {
    if (!distances.containsKey(from)) {
      return List.of();
    }
    List<StorePath> chain = new ArrayList<>(List.of(from));
    while (!chain.getLast().equals(to)) {
      chain.add(next(chain.getLast()).getFirst());
    }
    return List.copyOf(chain);
  }

  /**
   * The references of a path that lead to the dependency, the nearest first. Self-references count
   * only if the question was why a path depends on itself.
   *
   * @throws StoreException if the path is not valid
   */
  public List<StorePath> next(StorePath path) {
    return Stores.pathInfo(store, path).references().stream()
        .filter(other -> distances.containsKey(other) && (from.equals(to) || !other.equals(path)))
        .sorted(Comparator.comparing(other -> requireNonNull(distances.get(other))))
        .toList();
  }

  /**
   * Searches the files of a path, in the order of their names, for one of its references.
   *
   * @param limit the search ends after this many files have matched
   * @throws StoreException if a file cannot be read
   */
  public List<Mention> mentions(StorePath path, StorePath reference, int limit) {
    String hash = reference.hashPart();
    Path root = store.realPath(path);
    List<Mention> mentions = new ArrayList<>();
    try (Stream<Path> walk = Files.walk(root)) {
      for (Path file : walk.sorted().toList()) {
        if (mentions.size() >= limit) {
          break;
        }
        String name = file.equals(root) ? "/" : PathCodec.toBytes(root.relativize(file)).toText();
        if (Files.isSymbolicLink(file)) {
          String target = PathCodec.readLink(file).toText();
          if (target.contains(hash)) {
            mentions.add(new Mention(name, true, target));
          }
        } else if (Files.isRegularFile(file, NOFOLLOW_LINKS)) {
          excerpt(file, hash).ifPresent(text -> mentions.add(new Mention(name, false, text)));
        }
      }
    } catch (IOException e) {
      throw StoreException.of("searching for references", e);
    } catch (UncheckedIOException e) {
      throw StoreException.of("searching for references", requireNonNull(e.getCause()));
    }
    return List.copyOf(mentions);
  }

  /** The first mention of a hash, with what surrounds it. The file may be of any size. */
  private static Optional<String> excerpt(Path file, String hash) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      String window = "";
      for (byte[] block = in.readNBytes(BLOCK); block.length > 0; block = in.readNBytes(BLOCK)) {
        window =
            window.substring(Math.max(0, window.length() - 2 * MARGIN))
                + new String(block, ISO_8859_1);
        int at = window.indexOf(hash);
        if (at >= 0) {
          window += new String(in.readNBytes(MARGIN), ISO_8859_1);
          int end = Math.min(window.length(), at + hash.length() + MARGIN);
          return Optional.of(
              window.substring(Math.max(0, at - MARGIN), end).replaceAll("[^ -~]", "."));
        }
      }
      return Optional.empty();
    }
  }
}
