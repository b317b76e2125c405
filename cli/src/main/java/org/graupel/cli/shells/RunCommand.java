package org.graupel.cli.shells;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.graupel.api.Installable;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.PackageNames;
import org.graupel.cli.command.TypedSets;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.LegacyExprArgs;
import org.graupel.cli.process.CommandException;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.StorePath;

/** {@code graupel run}. */
public final class RunCommand implements Command {
  @Override
  public Usage usage() {
    return new Usage(
        "[INSTALLABLE [-- ARGUMENT...]]",
        """
        Builds a flake's app, or a package, and becomes its program. That of a package is bin/NAME,
        where NAME is meta.mainProgram, pname, or the name without its version. With a file or
        expression, "." is all of that. What is built already runs by its path, as ./result or
        ./result/bin/NAME. The program sees the store at /nix/store, and is not confined in any other
        way.
        """,
        Installables.groups(EnvironmentFlags.GROUP),
        """
        graupel run .#server -- --port 8080
        graupel run --file examples/hello
        graupel run ./result
        graupel run --file tools.nix formatter -- --check .
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Map<String, String> environment = EnvironmentFlags.environment(invocation);
    List<String> operands = invocation.arguments().operands();
    String operand = operands.isEmpty() ? "." : operands.getFirst();
    List<String> arguments = operands.subList(Math.min(1, operands.size()), operands.size());
    ProgramLauncher launcher;
    try (Installables installables =
        new Installables(invocation, false, List.of(operand), Installable.Kind.APP)) {
      try (org.graupel.api.Command command = prepare(installables, operand, arguments)) {
        launcher = ProgramLauncher.begin(invocation, command, environment);
      }
    }
    launcher.finish();
  }

  private static org.graupel.api.Command prepare(
      Installables installables, String operand, List<String> arguments)
      throws InterruptedException {
    CommandContext context = installables.context();
    Invocation invocation = installables.invocation();
    if (!invocation.arguments().has(Installables.FILE)
        && !invocation.arguments().has(Installables.EXPR)) {
      Optional<BuiltProgram> built = BuiltProgram.find(context, invocation.process(), operand);
      if (built.isPresent()) {
        return built.get().prepare(context, arguments);
      }
    }
    Installable found = installables.attribute(operand);
    String path = found.attributePath();
    Value value = found.value().orElseThrow();
    return path.startsWith("apps.") || path.startsWith("defaultApp.")
        ? prepareApp(context, path, value, arguments)
        : prepare(context, asPackage(installables.called(value), operand), arguments);
  }

  static NixPackage asPackage(Value value, String operand) {
    return value
        .asPackage()
        .orElseThrow(
            () ->
                new CommandException("'" + operand + "' is not a derivation, so it cannot be run"));
  }

  /** Builds the string context of an app's {@code program}, and prepares that program. */
  private static org.graupel.api.Command prepareApp(
      CommandContext context, String path, Value app, List<String> arguments)
      throws InterruptedException {
    if (!TypedSets.hasType(app, "app")) {
      throw new CommandException("attribute '" + path + "' should have type 'app'");
    }
    Value program = app.get("program");
    List<String> words = new ArrayList<>(arguments);
    words.addFirst(
        program.kind() == Value.Kind.PATH
            ? context.expression("toString").call(program).asString()
            : program.asString());
    List<StorePath> paths = new ArrayList<>();
    if (program.kind() == Value.Kind.STRING) {
      for (RealisedPath built : context.buildRunner().realise(program.context())) {
        paths.addAll(built.paths());
        words.set(0, built.resolve(context.store().directory(), words.getFirst()));
      }
    }
    StorePath home =
        context
            .store()
            .directory()
            .enclosing(words.getFirst())
            .orElseThrow(
                () ->
                    new CommandException(
                        "app program '" + words.getFirst() + "' is not in the Nix store"));
    paths.addFirst(home);
    return context.engine().command(paths, words);
  }

  /** Builds the package, and prepares its program. */
  private static org.graupel.api.Command prepare(
      CommandContext context, NixPackage found, List<String> arguments)
      throws InterruptedException {
    String name = programName(found);
    List<DerivedPath> request = List.of(found.request(Set.of(LegacyExprArgs.outputName(found))));
    StorePath output = context.buildRunner().realise(request).getFirst().paths().getFirst();
    Path files = context.store().realPath(output);

    String program = context.print(output) + "/bin/" + name;
    // A link to a logical store path dangles until the store is mounted, so files behind one
    // cannot be checked.
    Path bin = files.resolve("bin");
    if (!Files.isSymbolicLink(files)
        && !Files.isSymbolicLink(bin)
        && !Files.exists(bin.resolve(name), NOFOLLOW_LINKS)) {
      throw new CommandException(
          "unable to execute '"
              + program
              + "': no such file; 'meta.mainProgram' names the program to run");
    }
    List<String> words = new ArrayList<>(List.of(program));
    words.addAll(arguments);
    return context.engine().command(List.of(output), words);
  }

  static String programName(NixPackage found) {
    Value value = found.value();
    return value
        .find("meta")
        .flatMap(meta -> meta.find("mainProgram"))
        .or(() -> value.find("pname"))
        .map(Value::asString)
        .orElse(PackageNames.withoutVersion(found.name()));
  }
}
