package org.graupel.cli.shells;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.graupel.api.Flake;
import org.graupel.api.Installable;
import org.graupel.api.NixException;
import org.graupel.api.Shell;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.ProfileFlag;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/** {@code graupel develop}. */
public final class DevelopCommand implements Command {
  private static final Flag PHASE = Flag.of("--phase NAME", "Run one phase, such as 'build'");
  private static final List<String> PHASES =
      List.of("unpack", "configure", "build", "check", "install", "installCheck");

  @Override
  public Usage usage() {
    List<Flag> flags = new ArrayList<>(List.of(ShellCommand.COMMAND, PHASE));
    PHASES.forEach(phase -> flags.add(flagOf(phase)));
    flags.add(ProfileFlag.PROFILE);
    flags.add(Flag.unsupported("--redirect"));
    return new Usage(
        "[INSTALLABLE]",
        """
        Builds the inputs of a derivation, and starts Bash with its variables, its $stdenv/setup and
        its shellHook. A flake's devShells come before its packages. Outputs go to ./outputs.
        The INSTALLABLE may also be a profile that an earlier --profile made.
        """,
        Installables.groups(new Usage.Group("Flags", flags), EnvironmentFlags.GROUP),
        """
        graupel develop
        graupel develop .#docs --command make html
        graupel develop --file examples/hello --unpack
        """);
  }

  private static Flag flagOf(String phase) {
    return Flag.of("--" + phase.replace('C', 'c'), "Run the phase '" + phase + "'");
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Arguments arguments = invocation.arguments();
    Map<String, String> inherited = EnvironmentFlags.environment(invocation);
    String operand = FlakeCommandContext.operand(invocation);
    String given = commands(arguments);
    ProgramLauncher launcher;
    try (Installables installables =
        new Installables(invocation, false, List.of(operand), Installable.Kind.SHELL)) {
      StorePath path = target(installables, operand);
      launcher =
          path.isDerivation()
              ? enter(installables, operand, path, given, inherited)
              : enterSaved(installables, path, given, inherited);
    }
    launcher.finish();
  }

  private static ProgramLauncher enterSaved(
      Installables installables,
      StorePath path,
      @Nullable String commands,
      Map<String, String> inherited)
      throws InterruptedException {
    Invocation invocation = installables.invocation();
    CommandContext context = installables.context();
    context.buildRunner().realise(List.of(new DerivedPath.Opaque(path)));
    boolean prompts = commands == null && invocation.terminal().canPrompt();
    String script =
        (prompts
                ? "if [[ -e ~/.bashrc ]]; then source ~/.bashrc; fi\nshopt -u expand_aliases\n"
                : "")
            + context.engine().buildEnvironment(path).script(invocation.process().path("outputs"))
            + (prompts
                ? "shopt -s expand_aliases"
                : Objects.requireNonNullElse(commands, "source /dev/stdin"));
    String file =
        context.print(
            Stores.addText(context.store(), "shell-rc", Bytes.utf8(script), Set.of(path)));
    List<String> words =
        prompts
            ? List.of("/usr/bin/env", "bash", "--rcfile", file)
            : List.of("/usr/bin/env", "bash", file);
    try (org.graupel.api.Command bash =
        context.engine().command(List.of(context.store().directory().parse(file)), words)) {
      return ProgramLauncher.begin(invocation, bash, inherited);
    }
  }

  private static ProgramLauncher enter(
      Installables installables,
      String operand,
      StorePath path,
      @Nullable String given,
      Map<String, String> inherited)
      throws InterruptedException {
    Invocation invocation = installables.invocation();
    Arguments arguments = invocation.arguments();
    CommandContext context = installables.context();
    Derivation derivation = Stores.readDerivation(context.store(), path);
    List<DerivedPath> inputs = new ArrayList<>(derivation.inputs());
    Optional<DerivedPath> bash = bash(invocation, installables, operand);
    bash.ifPresent(inputs::add);
    List<RealisedPath> built = context.buildRunner().realise(inputs);
    if (arguments.has(ProfileFlag.PROFILE)) {
      ProfileFlag.set(
          invocation, context.store(), List.of(context.engine().buildEnvironment(path).path()));
    }
    Shell.Options options =
        new Shell.Options(
            arguments.has(EnvironmentFlags.IGNORE),
            inherited.keySet(),
            bash.isEmpty() ? null : built.getLast().paths().getFirst());
    // Build phases expect to run in the flake's source directory.
    String commands =
        given == null || arguments.has(ShellCommand.COMMAND)
            ? given
            : installables
                    .flake(operand)
                    .flatMap(Flake::folder)
                    .map(
                        folder -> "cd " + ByteStrings.quoted(ByteStrings.of(folder)) + " || exit\n")
                    .orElse("")
                + given;
    try (Shell shell =
        context.engine().develop(path, options, invocation.process().path("outputs"))) {
      return ProgramLauncher.begin(
          invocation,
          shell::detach,
          () -> {
            ProcessBuilder process = processBuilder(installables.invocation(), shell, commands);
            EnvironmentFlags.change(arguments, process.environment());
            return process;
          });
    }
  }

  /** The commands to run instead of an interactive shell, or null if there are none. */
  private static @Nullable String commands(Arguments arguments) {
    String phase =
        arguments
            .value(PHASE)
            .or(() -> PHASES.stream().filter(each -> arguments.has(flagOf(each))).findFirst())
            .orElse(null);
    List<String> words = arguments.values(ShellCommand.COMMAND);
    if (phase == null) {
      return words.isEmpty()
          ? null
          : words.stream()
              .map(ByteStrings::quoted)
              .collect(Collectors.joining(" ", "exec -- ", ""));
    } else if (!words.isEmpty()) {
      throw new UsageException("'--command' and '--phase' are mutually exclusive");
    } else if (!phase.matches("[A-Za-z_]\\w*")) {
      throw new UsageException("'" + phase + "' cannot be the name of a phase");
    }
    // As in a build, a variable such as buildPhase overrides the stdenv function of that name.
    return "foundMakefile=1; eval \"${%1$sPhase:-%1$sPhase}\"".formatted(phase);
  }

  /** The derivation, or the saved environment, that an operand stands for. */
  static StorePath target(Installables installables, String operand) {
    List<DerivedPath> found = installables.derivedPaths(operand);
    if (found.size() == 1 && found.getFirst() instanceof DerivedPath.Built built) {
      return built.derivation();
    } else if (found.size() == 1
        && found.getFirst() instanceof DerivedPath.Opaque(StorePath path)) {
      return path;
    }
    throw new CommandException("'" + operand + "' is not a single derivation, so it has no shell");
  }

  /** The Bash of the flake's input {@code nixpkgs}; without one, the host's is used. */
  private static Optional<DerivedPath> bash(
      Invocation invocation, Installables installables, String operand) {
    try {
      return installables
          .flake(operand)
          .flatMap(flake -> flake.value().get("inputs").find("nixpkgs"))
          .flatMap(nixpkgs -> nixpkgs.find("legacyPackages"))
          .flatMap(systems -> systems.find(installables.context().engine().system()))
          .flatMap(packages -> packages.find("bashInteractive"))
          .flatMap(Value::asPackage)
          .map(bash -> bash.request(Set.of("out")));
    } catch (NixException.Cancelled e) {
      throw e;
    } catch (NixException e) {
      invocation
          .terminal()
          .warn(
              "using the host's Bash, since that of 'nixpkgs' does not evaluate: "
                  + e.getMessage());
      return Optional.empty();
    }
  }

  private static ProcessBuilder processBuilder(
      Invocation invocation, Shell shell, @Nullable String commands) {
    if (commands != null) {
      return shell.script(commands);
    } else if (!invocation.terminal().canPrompt()) {
      return shell.script("SHELL=$BASH; source /dev/stdin");
    }
    String prompt = invocation.settings().text("bash-prompt", "");
    return shell.interactive(
        "PS1="
            + ByteStrings.quoted(invocation.settings().text("bash-prompt-prefix", ""))
            + (prompt.isEmpty() ? "$PS1" : ByteStrings.quoted(prompt))
            + ByteStrings.quoted(invocation.settings().text("bash-prompt-suffix", "")));
  }
}
