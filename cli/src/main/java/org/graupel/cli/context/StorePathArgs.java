package org.graupel.cli.context;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.DerivedPath;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.Realisation;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** Resolves the operands and flags of {@code copy} and similar commands to store paths. */
public final class StorePathArgs {
  public static final Flag ALL = Flag.of("--all", "Take every path of the store");
  public static final Flag DERIVATION =
      Flag.of("--derivation", "Take derivations, not their outputs");
  public static final Flag STDIN = Flag.of("--stdin", "Read more operands from standard input");

  public static final Flag RECURSIVE =
      Flag.of("--recursive -r", "Also take what the paths refer to");

  private StorePathArgs() {}

  /**
   * Resolves the operands. If the source is the command's own store, missing paths are built first.
   */
  public static List<StorePath> of(
      Invocation invocation, List<String> given, Installables installables, Store source)
      throws InterruptedException {
    return of(invocation, given, installables, source, new ArrayList<>());
  }

  /** Also adds what the operands ask for to {@code wanted}. */
  public static List<StorePath> of(
      Invocation invocation,
      List<String> given,
      Installables installables,
      Store source,
      List<DerivedPath> wanted)
      throws InterruptedException {
    List<StorePath> paths = find(invocation, given, installables, source, wanted);
    CommandContext context = installables.context();
    // With content-addressed derivations, only realising tells whether these are all the paths.
    if (!wanted.isEmpty()
        && source.equals(context.store())
        && (hasRealisations(invocation) || !paths.stream().allMatch(source::isValid))) {
      return context.buildRunner().realise(wanted).stream()
          .flatMap(result -> result.paths().stream())
          .toList();
    }
    for (DerivedPath request : hasRealisations(invocation) ? wanted : List.<DerivedPath>of()) {
      if (request instanceof DerivedPath.Built built
          && Stores.outputs(source, context.store(), built).size()
              < Math.max(built.outputs().size(), 1)) {
        throw new CommandException(
            "the store '"
                + source.uri()
                + "' has no realisation of '"
                + built.print(source.directory())
                + "'");
      }
    }
    return paths;
  }

  private static boolean hasRealisations(Invocation invocation) {
    return ByteStrings.words(invocation.settings().text("experimental-features", "")).stream()
        .anyMatch(Set.of("ca-derivations", "impure-derivations")::contains);
  }

  /** The realisations that a store has of the requested outputs. */
  public static List<Realisation> realisations(
      Invocation invocation, CommandContext context, Store source, List<DerivedPath> wanted) {
    List<Realisation> found = new ArrayList<>();
    for (DerivedPath request : wanted) {
      if (request instanceof DerivedPath.Built built && hasRealisations(invocation)) {
        found.addAll(Stores.realisations(source, context.store(), built).values());
      }
    }
    return found;
  }

  /** Like {@link #of}, but builds nothing, so the paths may not be valid. */
  public static List<StorePath> unbuilt(
      Invocation invocation, List<String> given, Installables installables, Store source) {
    return find(invocation, given, installables, source, new ArrayList<>());
  }

  /** The operands and those that {@code --stdin} adds, or else the working folder's flake. */
  public static List<String> operands(Invocation invocation) {
    List<String> operands = new ArrayList<>(invocation.arguments().operands());
    if (invocation.arguments().has(STDIN)) {
      operands.addAll(ByteStrings.words(ByteStrings.decode(invocation.process().readInput())));
    } else if (operands.isEmpty()) {
      operands.add(".");
    }
    return operands;
  }

  /** Fails unless an operand has resolved to exactly one result. */
  public static <T> T only(String operand, List<T> found) {
    if (found.size() != 1) {
      throw new CommandException("'" + operand + "' must stand for one path, not " + found.size());
    }
    return found.getFirst();
  }

  private static List<StorePath> find(
      Invocation invocation,
      List<String> given,
      Installables installables,
      Store source,
      List<DerivedPath> toBuild) {
    Arguments arguments = invocation.arguments();
    // Compares the flag itself, since why-depends has a different flag named --all.
    boolean all = arguments.flags().stream().anyMatch(each -> each.flag().equals(ALL));
    List<String> operands = new ArrayList<>(given);
    if (arguments.has(STDIN)) {
      operands.addAll(ByteStrings.words(ByteStrings.decode(invocation.process().readInput())));
    } else if (operands.isEmpty() && !all) {
      operands.add(".");
    }
    if (all) {
      if (!operands.isEmpty()) {
        throw new UsageException("'--all' takes every path, so none can be named");
      }
      return List.copyOf(
          source
              .capability(QueryStore.class)
              .orElseThrow(
                  () -> new CommandException("the store '" + source.uri() + "' cannot be listed"))
              .validPaths());
    }
    CommandContext context = installables.context();
    List<DerivedPath> wanted = new ArrayList<>();
    operands.forEach(operand -> wanted.addAll(installables.derivedPaths(operand)));
    if (arguments.has(DERIVATION)) {
      return wanted.stream().map(path -> derivation(source, path)).toList();
    }
    toBuild.addAll(wanted);
    return wanted.stream().flatMap(path -> outputs(source, context.store(), path)).toList();
  }

  private static Stream<StorePath> outputs(Store store, Store derivations, DerivedPath request) {
    return switch (request) {
      case DerivedPath.Opaque(StorePath path) -> Stream.of(path);
      case DerivedPath.Built built -> Stores.outputs(store, derivations, built).values().stream();
    };
  }

  public static StorePath derivation(Store store, DerivedPath request) {
    return switch (request) {
      case DerivedPath.Built built -> built.derivation();
      case DerivedPath.Opaque(StorePath path) when path.isDerivation() -> path;
      case DerivedPath.Opaque(StorePath path) ->
          Optional.ofNullable(Stores.pathInfo(store, path).deriver())
              .orElseThrow(
                  () ->
                      new CommandException(
                          "the store does not record which derivation built '"
                              + store.directory().print(path)
                              + "'"));
    };
  }

  /** The work of a command on store paths. */
  @FunctionalInterface
  public interface Action {
    void run(StoreCommandContext command, List<StorePath> paths)
        throws IOException, InterruptedException;
  }

  /** A command whose operands stand for store paths. It builds none of them. */
  public static Command command(String description, String examples, Action action, Flag... own) {
    List<Flag> flags = new ArrayList<>(List.of(own));
    flags.addAll(List.of(RECURSIVE, ALL, DERIVATION, STDIN));
    Usage usage =
        new Usage(
            "[PATH | INSTALLABLE[^OUTPUTS]]...",
            description,
            Installables.groups(new Usage.Group("Flags", flags)),
            examples);
    return new SimpleCommand(
        usage,
        invocation -> {
          List<String> operands = invocation.arguments().operands();
          try (Installables installables = new Installables(invocation, false, operands);
              StoreCommandContext command =
                  new StoreCommandContext(installables.invocation(), operands)
                      .sharing(installables.context())) {
            Store store = command.store();
            List<StorePath> paths = unbuilt(invocation, operands, installables, store);
            // The evaluation's temporary roots would keep the paths from being deleted.
            command.context().endEvaluation();
            action.run(
                command,
                command.has(RECURSIVE)
                    ? Stores.closure(store, paths).stream().map(PathInfo::path).toList()
                    : paths);
          }
        });
  }
}
