package org.graupel.cli.store;

import com.google.common.collect.ImmutableSet;
import com.google.common.graph.Traverser;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.graupel.cli.args.Flag;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.GarbageStore;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** {@code nix-store --query}. */
final class StoreQueries {
  private static final Flag USE_OUTPUT =
      Flag.of("--use-output -u", "Ask about a derivation's outputs");
  private static final Flag FORCE_REALISE =
      Flag.of("--force-realise --force-realize -f", "Realise each path first");
  private static final Flag INCLUDE_OUTPUTS =
      Flag.of("--include-outputs", "With -R: add the valid outputs of derivations");

  private enum Query {
    OUTPUTS("--outputs", "The outputs of a derivation; the default"),
    REQUISITES("--requisites -R", "The closure"),
    REFERENCES("--references", "What a path refers to"),
    REFERRERS("--referrers --referers", "What refers to a path"),
    REFERRERS_CLOSURE("--referrers-closure --referers-closure", "What has a path in its closure"),
    DERIVER("--deriver -d", "The derivation that built a path"),
    VALID_DERIVERS("--valid-derivers", "The valid derivations that can build a path"),
    BINDING("--binding -b", "A variable of the derivation; its name comes first"),
    HASH("--hash", "The SHA-256 of a path's NAR"),
    SIZE("--size", "The size of a path's NAR"),
    TREE("--tree", "The closure as a tree"),
    GRAPH("--graph", "The closure for Graphviz"),
    GRAPHML("--graphml", "The closure as GraphML"),
    RESOLVE("--resolve", "The store path that a link leads to"),
    ROOTS("--roots", "The roots that keep a path");

    private final String declaration;
    private final String help;

    Query(String declaration, String help) {
      this.declaration = declaration;
      this.help = help;
    }

    Flag flag() {
      return Flag.of(declaration, help);
    }
  }

  private final StoreCommandContext command;

  private StoreQueries(StoreCommandContext command) {
    this.command = command;
  }

  static LegacyOperation operation() {
    List<Flag> flags = new ArrayList<>();
    for (Query query : Query.values()) {
      flags.add(query.flag());
    }
    flags.addAll(List.of(USE_OUTPUT, FORCE_REALISE, INCLUDE_OUTPUTS));
    return new LegacyOperation(
        Flag.of("--query -q", "Tell about paths"),
        command -> new StoreQueries(command).run(),
        flags);
  }

  private void run() throws IOException, InterruptedException {
    List<Query> given =
        Arrays.stream(Query.values()).filter(each -> command.has(each.flag())).toList();
    if (given.size() > 1) {
      command.invocation().arguments().exclude(given.get(0).flag(), given.get(1).flag());
    }
    Query query = given.isEmpty() ? Query.OUTPUTS : given.getFirst();
    switch (query) {
      case OUTPUTS -> each(subjects(true), command::print);
      case REQUISITES -> printSorted(requisites(subjects()));
      case REFERENCES -> printNeighbours(subjects(), path -> command.info(path).references());
      case REFERRERS -> printNeighbours(subjects(), index()::referrers);
      case REFERRERS_CLOSURE -> printInOrder(reach(subjects(), index()::referrers));
      case DERIVER ->
          each(
              command.paths(), path -> deriver(path).map(command::print).orElse("unknown-deriver"));
      case VALID_DERIVERS -> printNeighbours(command.paths(), index()::validDerivers);
      case BINDING -> {
        String name = command.take("the name of a variable");
        each(command.paths(), path -> binding(path, name));
      }
      case HASH -> each(subjects(), path -> "sha256:" + command.info(path).narHash().toNix32());
      case SIZE -> each(subjects(), path -> Long.toString(command.info(path).narSize()));
      case TREE -> new GraphPrinter(command).tree(command.paths());
      case GRAPH -> new GraphPrinter(command).dot(subjects());
      case GRAPHML -> new GraphPrinter(command).graphMl(subjects());
      case RESOLVE -> each(command.paths(), command::print);
      case ROOTS -> printRoots(subjects());
    }
  }

  private QueryStore index() {
    return command.require(QueryStore.class, "follow references backwards");
  }

  private List<StorePath> subjects() throws InterruptedException {
    return subjects(command.has(USE_OUTPUT));
  }

  private List<StorePath> subjects(boolean useOutputs) throws InterruptedException {
    List<StorePath> paths = command.paths();
    if (command.has(FORCE_REALISE)) {
      command.context().buildRunner().realise(paths.stream().map(RealiseOp::whole).toList());
    }
    return paths.stream()
        .flatMap(
            path -> useOutputs && path.isDerivation() ? outputs(path).sorted() : Stream.of(path))
        .toList();
  }

  private Stream<StorePath> outputs(StorePath derivation) {
    Set<String> names = Stores.readDerivation(command.store(), derivation).outputs().keySet();
    Map<String, StorePath> known =
        Stores.outputs(command.store(), command.store(), new DerivedPath.Built(derivation, names));
    if (known.size() < names.size()) {
      throw new CommandException(
          "Cannot use output path of floating content-addressing derivation until we know what it is (e.g. by building it): '"
              + command.print(derivation)
              + "'");
    }
    return known.values().stream();
  }

  private List<StorePath> validOutputs(StorePath path) {
    return path.isDerivation()
        ? Stores.outputs(command.store(), command.store(), new DerivedPath.Built(path, Set.of()))
            .values()
            .stream()
            .filter(command.store()::isValid)
            .toList()
        : List.of();
  }

  private Optional<StorePath> deriver(StorePath path) {
    return Optional.ofNullable(command.info(path).deriver());
  }

  private String binding(StorePath path, String name) {
    StorePath derivation =
        path.isDerivation()
            ? path
            : deriver(path)
                .orElseThrow(
                    () ->
                        new CommandException(
                            "deriver of path '" + command.print(path) + "' is not known"));
    Bytes value = Stores.readDerivation(command.store(), derivation).env().get(Bytes.utf8(name));
    if (value == null) {
      throw new CommandException(
          "derivation '"
              + command.print(derivation)
              + "' does not set the variable '"
              + name
              + "'");
    }
    return value.toText();
  }

  private List<PathInfo> requisites(List<StorePath> paths) {
    if (!command.has(INCLUDE_OUTPUTS)) {
      return Stores.closure(command.store(), paths);
    }
    return reach(
            paths,
            path ->
                Stream.concat(command.info(path).references().stream(), validOutputs(path).stream())
                    .toList())
        .stream()
        .map(command::info)
        .toList();
  }

  private void printRoots(List<StorePath> paths) throws IOException {
    GarbageStore.Options keeping = MaintenanceOps.options(command.invocation());
    QueryStore index = index();
    Set<StorePath> keepers =
        reach(
            paths,
            path -> {
              List<StorePath> next = new ArrayList<>(index.referrers(path));
              next.addAll(keeping.keepOutputs() ? index.validDerivers(path) : Set.of());
              next.addAll(keeping.keepDerivations() ? validOutputs(path) : List.of());
              return next;
            });
    for (GarbageStore.Root root : MaintenanceOps.collector(command).roots()) {
      if (keepers.contains(root.path())) {
        command.println(root.link() + " -> " + command.print(root.path()));
      }
    }
  }

  private Set<StorePath> reach(
      List<StorePath> start, Function<StorePath, Collection<StorePath>> edges) {
    start.forEach(command::info);
    return ImmutableSet.copyOf(Traverser.<StorePath>forGraph(edges::apply).breadthFirst(start));
  }

  private void each(List<StorePath> paths, Function<StorePath, String> answer) throws IOException {
    for (StorePath path : paths) {
      command.println(answer.apply(path));
    }
  }

  private void printNeighbours(List<StorePath> paths, Function<StorePath, Set<StorePath>> edges)
      throws IOException {
    printInOrder(paths.stream().flatMap(path -> edges.apply(path).stream()).distinct().toList());
  }

  private void printInOrder(Collection<StorePath> paths) throws IOException {
    printSorted(paths.stream().map(command::info).toList());
  }

  private void printSorted(List<PathInfo> infos) throws IOException {
    for (PathInfo info : PathInfo.sorted(infos)) {
      command.println(info.path());
    }
  }
}
