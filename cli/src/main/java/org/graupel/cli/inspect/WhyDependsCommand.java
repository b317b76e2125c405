package org.graupel.cli.inspect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.TreeNode;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.Terminal;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** {@code graupel why-depends}. */
public final class WhyDependsCommand implements Command {
  private static final Flag ALL = Flag.of("--all -a", "Show every way, not only a shortest one");
  private static final Flag PRECISE =
      Flag.of("--precise", "Show the files that hold each reference");

  @Override
  public Usage usage() {
    return new Usage(
        "PACKAGE DEPENDENCY",
        "Builds a package, and shows the chain of references by which it needs another.",
        Installables.groups(Usage.Group.of("Flags", ALL, PRECISE, StorePathArgs.DERIVATION)),
        """
        graupel why-depends --file . hello zlib
        graupel why-depends --all --precise ./result /nix/store/…-zlib
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    List<String> operands = invocation.arguments().operands();
    if (operands.size() != 2) {
      throw new UsageException("expected PACKAGE DEPENDENCY");
    }
    try (Installables installables = new Installables(invocation, false, operands)) {
      Store store = installables.workbench().store();
      StorePath from =
          StorePathArgs.only(
              operands.getFirst(),
              StorePathArgs.of(invocation, operands.subList(0, 1), installables, store));
      StorePath to =
          StorePathArgs.only(
              operands.getLast(),
              StorePathArgs.unbuilt(invocation, operands.subList(1, 2), installables, store));
      Ways ways = new Ways(invocation, store, from, to);
      if (!ways.distances.containsKey(from)) {
        invocation
            .terminal()
            .log(
                Terminal.Level.ERROR,
                "'" + operands.getFirst() + "' does not depend on '" + operands.getLast() + "'");
        return;
      }
      invocation.terminal().println(store.directory().print(from));
      ways.show(from, "");
    } catch (IOException e) {
      throw StoreException.of("searching for references", e);
    }
  }

  /** The part of a closure that leads to one path. */
  private static final class Ways {
    private static final int MARGIN = 32;
    private static final int BLOCK = 1 << 16;

    private final Terminal terminal;
    private final Store store;
    private final boolean all;
    private final boolean precise;
    private final Map<StorePath, Integer> distances = new HashMap<>();
    private final Set<StorePath> shown = new HashSet<>();
    private final boolean toItself;

    Ways(Invocation invocation, Store store, StorePath from, StorePath to) {
      this.terminal = invocation.terminal();
      this.store = store;
      this.all = invocation.arguments().has(ALL);
      this.precise = invocation.arguments().has(PRECISE);
      this.toItself = from.equals(to);
      distances.put(to, 0);
      for (PathInfo info : PathInfo.sorted(Stores.closure(store, List.of(from)))) {
        info.references().stream()
            .filter(distances::containsKey)
            .mapToInt(distances::get)
            .min()
            .ifPresent(nearest -> distances.putIfAbsent(info.path(), nearest + 1));
      }
    }

    void show(StorePath path, String margin) throws IOException {
      if (!shown.add(path)) {
        return;
      }
      List<StorePath> next =
          Stores.pathInfo(store, path).references().stream()
              .filter(other -> distances.containsKey(other) && (toItself || !other.equals(path)))
              .sorted(Comparator.comparing(other -> requireNonNull(distances.get(other))))
              .limit(all ? Long.MAX_VALUE : 1)
              .toList();
      for (StorePath other : next) {
        TreeNode branch = new TreeNode(margin, other.equals(next.getLast()));
        if (precise) {
          List<String> places = places(path, other.hashPart());
          for (int i = 0; i < places.size(); i++) {
            terminal.println((i == 0 ? branch.start() : branch.below()) + places.get(i));
          }
        }
        terminal.println(
            (precise ? branch.below() + "→ " : branch.start()) + store.directory().print(other));
        show(other, branch.below());
      }
    }

    private List<String> places(StorePath path, String hash) throws IOException {
      Path root = store.realPath(path);
      List<String> places = new ArrayList<>();
      try (Stream<Path> walk = Files.walk(root)) {
        for (Path file : walk.sorted().toList()) {
          String name =
              file.equals(root)
                  ? "/"
                  : ByteStrings.of(file).substring(ByteStrings.of(root).length() + 1);
          if (Files.isSymbolicLink(file)
              && Files.readSymbolicLink(file).toString().contains(hash)) {
            places.add(name + " -> " + Files.readSymbolicLink(file));
          } else if (Files.isRegularFile(file, NOFOLLOW_LINKS)) {
            excerpt(file, hash).ifPresent(text -> places.add(name + ": …" + text + "…"));
          }
          if (!all && !places.isEmpty()) {
            break;
          }
        }
      }
      return places;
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
}
