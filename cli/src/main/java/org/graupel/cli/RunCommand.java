package org.graupel.cli;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.flags.Arguments;
import org.graupel.cli.flags.Flag;
import org.graupel.cli.flags.Usage;
import org.graupel.cli.flags.UsageException;
import org.graupel.cli.host.CommandException;
import org.graupel.store.DerivedPath;
import org.graupel.store.StorePath;

/** {@code graupel run}. */
final class RunCommand implements Command {
  private static final Flag IGNORE_ENV =
      Flag.of("--ignore-env --ignore-environment -i", "Start from no variables");
  private static final Flag KEEP =
      Flag.of("--keep-env-var --keep -k NAME", "With --ignore-env, keep this variable");
  private static final Flag UNSET = Flag.of("--unset-env-var --unset -u NAME", "Remove a variable");
  private static final Flag SET = Flag.of("--set-env-var -s NAME VALUE", "Set a variable");

  @Override
  public Usage usage() {
    return new Usage(
        "[ATTRIBUTE [-- ARGUMENT...]]",
        """
        Builds a package and becomes its program: bin/NAME, where NAME is meta.mainProgram, pname, or
        the name without its version. The ATTRIBUTE "." is the file or expression itself. The program
        sees the store at /nix/store, and is not confined in any other way.
        """,
        List.of(
            Usage.Group.of("Flags", IGNORE_ENV, KEEP, UNSET, SET),
            Installables.GROUP,
            EvalFlags.GROUP,
            CommonFlags.GROUP),
        """
        graupel run --file examples/hello
        graupel run --file tools.nix formatter -- --check .
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Map<String, String> environment = environment(invocation);
    List<String> operands = invocation.arguments().operands();
    Handover handover;
    try (Installables installables = new Installables(invocation, false)) {
      String operand = operands.isEmpty() ? "." : operands.getFirst();
      NixPackage found =
          installables
              .calledValue(operand)
              .asPackage()
              .orElseThrow(
                  () ->
                      new CommandException(
                          "'" + operand + "' is not a derivation, so it cannot be run"));
      try (org.graupel.api.Command command =
          prepare(
              installables.workbench(),
              found,
              operands.subList(Math.min(1, operands.size()), operands.size()))) {
        ProcessBuilder process = command.processBuilder();
        process.environment().clear();
        process.environment().putAll(environment);
        handover = Handover.begin(invocation, command::isIndependent, () -> process);
      }
    }
    handover.finish();
  }

  /** Builds the package, and prepares its program. */
  private static org.graupel.api.Command prepare(
      Workbench workbench, NixPackage found, List<String> arguments) throws InterruptedException {
    String name = programName(found);
    List<DerivedPath> request = List.of(found.request(Set.of(LegacyInputs.outputName(found))));
    StorePath output = workbench.builder().realise(request).getFirst().paths().getFirst();
    Path files = workbench.store().realPath(output);

    String program = workbench.print(output) + "/bin/" + name;
    // A link to a logical path leads nowhere out here, so what lies behind one is not checked.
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
    return workbench.engine().command(List.of(output), words);
  }

  private static String programName(NixPackage found) {
    Value value = found.value();
    return value
        .find("meta")
        .flatMap(meta -> meta.find("mainProgram"))
        .or(() -> value.find("pname"))
        .map(Value::asString)
        .orElse(PackageNames.withoutVersion(found.name()));
  }

  private static Map<String, String> environment(Invocation invocation) {
    Arguments arguments = invocation.arguments();
    arguments.exclude(IGNORE_ENV, UNSET);
    Map<String, String> environment = new HashMap<>(invocation.host().environment());
    if (arguments.has(IGNORE_ENV)) {
      environment.keySet().retainAll(arguments.values(KEEP));
    } else if (arguments.has(KEEP)) {
      throw new UsageException("'" + KEEP.name() + "' needs '" + IGNORE_ENV.name() + "'");
    }
    arguments.values(UNSET).forEach(environment::remove);
    List<String> pairs = arguments.values(SET);
    for (int i = 0; i < pairs.size(); i += 2) {
      environment.put(pairs.get(i), pairs.get(i + 1));
    }
    return environment;
  }
}
