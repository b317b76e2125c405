package org.graupel.cli.shells;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.graupel.api.Shell;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.Patterns;
import org.graupel.cli.context.CachedEvaluation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.LegacyExprArgs;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/** {@code nix-shell}. */
public final class NixShellCommand implements Command {
  private static final Flag PACKAGES =
      Flag.of("--packages -p", "Take the operands as packages of <nixpkgs>");
  private static final Flag RUN = Flag.of("--run COMMANDS", "Run these in place of a prompt");
  private static final Flag COMMAND =
      Flag.of(
          "--command COMMANDS", "The same in an interactive shell; 'return' leads to its prompt");
  private static final Flag PURE = Flag.of("--pure", "Inherit almost no variables");
  private static final Flag KEEP = Flag.of("--keep NAME", "With --pure, inherit this variable");
  private static final Flag EXCLUDE =
      Flag.of("--exclude REGEX", "Do not build inputs whose derivation's path matches");
  private static final Flag INTERPRETER =
      Flag.of("-i PROGRAM", "On a script's '#! nix-shell' line: what runs the script");
  private static final Flag DRY_RUN = Flag.of("--dry-run", "Only show what would be built");

  private static final Flag ADD_ROOT =
      Flag.of("--add-root LINK", "Keep the inputs, by the links LINK, LINK-2 and so on");

  private @Nullable Shebang shebang;

  @Override
  public Usage usage() {
    return new Usage(
        "[FILE | -p PACKAGE... | SCRIPT [ARGUMENT...]]",
        """
        Builds the inputs of a derivation, and starts Bash with its variables, its $stdenv/setup and
        its shellHook. The default FILE is shell.nix, or else default.nix. NIX_BUILD_SHELL names the
        Bash to use; without it, that of <nixpkgs> is used, or else the host's.
        """,
        List.of(
            Usage.Group.of(
                "Flags",
                PACKAGES,
                RUN,
                COMMAND,
                PURE,
                KEEP,
                EXCLUDE,
                INTERPRETER,
                DRY_RUN,
                Flag.of("--run-env --no-out-link --no-link --add-drv-link", ""),
                ADD_ROOT,
                Flag.of("--out-link -o --drv-link LINK", ""),
                Flag.unsupported("--check")),
            LegacyExprArgs.GROUP,
            EvalFlags.GROUP,
            CommonFlags.GROUP),
        """
        nix-shell --pure --run 'make check'
        nix-shell -I nixpkgs=builtin:stdenv -p git jq
        nix-shell examples/hello --command 'unpackPhase; return'
        """);
  }

  @Override
  public List<String> words(List<String> given, ProcessEnvironment process) {
    shebang = Shebang.of(given, process).orElse(null);
    List<String> words = new ArrayList<>(shebang == null ? given : shebang.words());
    if (words.indexOf(ADD_ROOT.name()) == words.size() - 1 && !words.isEmpty()) {
      // Older manuals give this flag no value.
      words.add("result-shell");
    }
    return words;
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Arguments arguments = invocation.arguments();
    arguments.exclude(PACKAGES, LegacyExprArgs.EXPR);
    if (shebang == null && arguments.has(INTERPRETER)) {
      throw new UsageException("'-i' belongs on a script's '#! nix-shell' line");
    }
    Path base =
        shebang == null
            ? invocation.process().folder()
            : requireNonNull(invocation.process().path(shebang.script()).getParent());
    ProgramLauncher launcher;
    try (CommandContext context = new LegacyExprArgs(invocation).open(false)) {
      if (invocation.settings().flag("nix-shell-shebang-arguments-relative-to-script", true)) {
        context.setExpressionFolder(base);
      }
      ShellTarget target = new ShellTarget(invocation, context, base);
      boolean ownBash = invocation.process().environment().containsKey("NIX_BUILD_SHELL");
      List<DerivedPath> found =
          new CachedEvaluation(invocation, context)
              .paths(
                  "nix-shell " + ownBash + ByteStrings.of(base),
                  () ->
                      Stream.of(
                              new DerivedPath.Opaque(target.derivation(arguments.has(PACKAGES))),
                              ownBash ? null : target.bash())
                          .filter(Objects::nonNull)
                          .toList());
      StorePath derivation = ((DerivedPath.Opaque) found.getFirst()).path();
      DerivedPath bash = found.size() > 1 ? found.getLast() : null;
      List<DerivedPath> inputs = inputs(arguments, context, derivation);
      if (bash != null) {
        inputs.add(bash);
      }
      if (arguments.has(DRY_RUN)) {
        context.buildRunner().announce(inputs);
        return;
      }
      List<RealisedPath> built = context.buildRunner().realise(inputs);
      arguments.value(ADD_ROOT).ifPresent(stem -> keep(invocation, context, stem, built));
      Shell.Options options =
          new Shell.Options(
              arguments.has(PURE),
              Set.copyOf(arguments.values(KEEP)),
              bash == null ? null : built.getLast().paths().getFirst());
      try (Shell shell = context.engine().shell(derivation, options)) {
        launcher =
            ProgramLauncher.begin(
                invocation, shell::detach, () -> processBuilder(invocation, shell));
      }
    }
    launcher.finish();
  }

  private static List<DerivedPath> inputs(
      Arguments arguments, CommandContext context, StorePath derivation) {
    List<DerivedPath> inputs =
        new ArrayList<>(Stores.readDerivation(context.store(), derivation).inputs());
    for (String regex : arguments.values(EXCLUDE)) {
      Pattern excluded = Patterns.compile(regex);
      inputs.removeIf(
          input ->
              input instanceof DerivedPath.Built built
                  && excluded.matcher(context.print(built.derivation())).find());
    }
    return inputs;
  }

  private static void keep(
      Invocation invocation, CommandContext context, String stem, List<RealisedPath> inputs) {
    List<StorePath> paths =
        inputs.stream().flatMap(input -> input.paths().stream()).distinct().toList();
    for (int i = 0; i < paths.size(); i++) {
      context
          .buildRunner()
          .link(invocation.process().path(i == 0 ? stem : stem + "-" + (i + 1)), paths.get(i));
    }
  }

  private ProcessBuilder processBuilder(Invocation invocation, Shell shell) {
    Arguments arguments = invocation.arguments();
    Flag last = arguments.last(RUN, COMMAND, INTERPRETER).orElse(null);
    String commands = last == null ? "" : arguments.value(last).orElseThrow();
    if (last != null) {
      commands =
          shebang != null && last.equals(INTERPRETER)
              ? shebang.command(commands)
              : commands + "\nexit";
    }
    boolean interactive =
        !arguments.has(RUN) && !arguments.has(INTERPRETER) && invocation.terminal().canPrompt();
    return interactive ? shell.interactive(commands) : shell.script(commands);
  }
}
