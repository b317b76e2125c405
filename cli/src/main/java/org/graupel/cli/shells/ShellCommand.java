package org.graupel.cli.shells;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.DerivedPath;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** {@code graupel shell}. */
public final class ShellCommand implements Command {
  static final Flag COMMAND =
      Flag.of("--command -c PROGRAM...", "Run the remaining words in place of a shell");

  @Override
  public Usage usage() {
    return new Usage(
        "[INSTALLABLE...]",
        """
        Builds packages, and starts $SHELL with their programs first on the PATH. It sees the store at
        /nix/store, and is not confined in any other way.
        """,
        Installables.groups(
            Usage.Group.of("Flags", COMMAND, Flag.unsupported("--stdin")), EnvironmentFlags.GROUP),
        """
        graupel shell .#server .#client
        graupel shell --file examples/hello --command hello
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Map<String, String> environment = EnvironmentFlags.environment(invocation);
    List<String> operands = invocation.arguments().operands();
    operands = operands.isEmpty() ? List.of(".") : operands;
    ProgramLauncher launcher;
    try (Installables installables = new Installables(invocation, false, operands)) {
      CommandContext context = installables.context();
      List<DerivedPath> wanted = new ArrayList<>();
      operands.forEach(operand -> wanted.addAll(installables.derivedPaths(operand)));
      List<StorePath> paths = new ArrayList<>();
      context.buildRunner().realise(wanted).forEach(result -> paths.addAll(result.paths()));
      paths.forEach(path -> checkInStore(context, path));
      addPropagated(context, paths);
      List<String> folders = paths.stream().map(path -> context.print(path) + "/bin").toList();
      environment.merge("PATH", String.join(":", folders), (rest, own) -> own + ":" + rest);
      try (org.graupel.api.Command command = context.engine().command(paths, words(invocation))) {
        launcher = ProgramLauncher.begin(invocation, command, environment);
      }
    }
    launcher.finish();
  }

  /**
   * The command line. It goes through {@code env}, since Java would search the JVM's PATH rather
   * than the new one.
   */
  private static List<String> words(Invocation invocation) {
    List<String> words = new ArrayList<>(invocation.arguments().values(COMMAND));
    if (words.isEmpty()) {
      words.add(invocation.process().environment().getOrDefault("SHELL", "bash"));
    }
    words.addAll(
        0,
        words.getFirst().contains("=")
            ? List.of("/bin/sh", "-c", "exec \"$0\" \"$@\"")
            : List.of("/usr/bin/env", "--"));
    return words;
  }

  /** Adds the packages that these list in {@code propagated-user-env-packages}, recursively. */
  private static void addPropagated(CommandContext context, List<StorePath> paths) {
    for (int i = 0; i < paths.size(); i++) {
      Path list =
          context
              .store()
              .realPath(paths.get(i))
              .resolve("nix-support/propagated-user-env-packages");
      try {
        if (Files.isRegularFile(list)) {
          ByteStrings.words(ByteStrings.decode(Files.readAllBytes(list))).stream()
              .map(context.store().directory()::parse)
              .filter(path -> !paths.contains(path))
              .forEach(paths::add);
        }
      } catch (IOException e) {
        throw StoreException.of("reading '" + list + "'", e);
      }
    }
  }

  /** A package that is a link out of the store would put any folder of the host on the PATH. */
  private static void checkInStore(CommandContext context, StorePath path) {
    Path files = context.store().realPath(path);
    try {
      String target =
          Files.isSymbolicLink(files)
              ? ByteStrings.of(
                  Path.of(context.print(path))
                      .resolveSibling(Files.readSymbolicLink(files))
                      .normalize())
              : context.print(path);
      if (!context.store().directory().contains(target)) {
        throw new CommandException(
            "path '"
                + target
                + "' is not in the Nix store, and '"
                + context.print(path)
                + "' is a link to it");
      }
    } catch (IOException e) {
      throw StoreException.of("reading '" + context.print(path) + "'", e);
    }
  }
}
