package org.graupel.cli;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.build.BuildCommand;
import org.graupel.cli.build.EvalCommand;
import org.graupel.cli.build.NixBuildCommand;
import org.graupel.cli.build.NixInstantiateCommand;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.flakes.FlakeCheckCommand;
import org.graupel.cli.flakes.FlakeLockCommand;
import org.graupel.cli.flakes.FlakeMetadataCommand;
import org.graupel.cli.flakes.FlakeShowCommand;
import org.graupel.cli.inspect.DerivationDiffCommand;
import org.graupel.cli.inspect.DerivationShowCommand;
import org.graupel.cli.inspect.LogCommand;
import org.graupel.cli.inspect.PathInfoCommand;
import org.graupel.cli.inspect.ReviewCommand;
import org.graupel.cli.inspect.WhyDependsCommand;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.packages.EvalJobsCommand;
import org.graupel.cli.packages.SearchCommand;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.Suggestions;
import org.graupel.cli.profiles.NixChannelCommand;
import org.graupel.cli.profiles.NixCollectGarbageCommand;
import org.graupel.cli.profiles.NixEnvCommand;
import org.graupel.cli.repl.ReplCommand;
import org.graupel.cli.shells.DevelopCommand;
import org.graupel.cli.shells.NixShellCommand;
import org.graupel.cli.shells.RunCommand;
import org.graupel.cli.shells.ShellCommand;
import org.graupel.cli.store.CopyCommand;
import org.graupel.cli.store.KeyCommand;
import org.graupel.cli.store.NixCopyClosureCommand;
import org.graupel.cli.store.NixHashCommand;
import org.graupel.cli.store.NixStoreCommand;
import org.graupel.cli.store.StoreCommand;

/** The list of commands. */
enum Commands {
  EVAL("eval", "Print the value of a Nix expression"),
  BUILD("build", "Build derivations"),
  RUN("run", "Build a package and run its program"),
  SHELL("shell", "Start a shell with packages on its PATH"),
  DEVELOP("develop", "Start a shell in the environment of a derivation"),
  FLAKE_LOCK("flake lock", "Add the missing inputs to a flake's lock file"),
  FLAKE_UPDATE("flake update", "Lock a flake's inputs anew"),
  FLAKE_METADATA("flake metadata", "Show a flake's origin and inputs"),
  FLAKE_SHOW("flake show", "Show a flake's outputs"),
  FLAKE_CHECK("flake check", "Check a flake's outputs, and build its checks"),
  REPL("repl", "Evaluate and build at a prompt"),
  LOG("log", "Print the log of a build"),
  PATH_INFO("path-info", "Show the sizes, references and signatures of paths"),
  WHY_DEPENDS("why-depends", "Show why one package needs another"),
  DERIVATION_SHOW("derivation show", "Print derivations as JSON"),
  DERIVATION_DIFF("derivation diff", "Say why two derivations differ"),
  REVIEW("review", "List the packages that an edit changes, and why"),
  SEARCH("search", "Find packages by name or description"),
  EVAL_JOBS("eval-jobs", "Print every package of a set as a line of JSON"),
  COPY("copy", "Copy paths to or from another store"),
  KEY("key", "Make keys that sign paths"),
  STORE("store", "Sign paths"),
  INFO("info", "Show the version, the JDK, and the state of compiler, store and sandbox"),
  COMPLETION("completion", "Print a script that completes commands in a shell"),
  NIX_INSTANTIATE("nix-instantiate", "Evaluate, or write derivations to the store"),
  NIX_BUILD("nix-build", "Build derivations and print their paths"),
  NIX_SHELL("nix-shell", "Start a shell in the environment of a derivation"),
  NIX_ENV("nix-env", "Query and install packages, and manage profiles"),
  NIX_CHANNEL("nix-channel", "Subscribe to package sets, and update them"),
  NIX_STORE("nix-store", "Query, copy, check and collect the paths of a store"),
  NIX_COLLECT_GARBAGE("nix-collect-garbage", "Delete the paths that nothing keeps"),
  NIX_COPY_CLOSURE("nix-copy-closure", "Copy paths to or from a machine over SSH"),
  NIX_HASH("nix-hash", "Hash files, or convert hashes"),
  NIX_EVAL_JOBS("nix-eval-jobs", "The same as eval-jobs");

  private static final String ONLY_IN_NIX =
      """
      bundle config daemon edit env fmt formatter hash nar print-dev-env profile realisation
      registry upgrade-nix nix-daemon nix-prefetch-url
      """;

  private final String word;
  private final String summary;

  Commands(String word, String summary) {
    this.word = word;
    this.summary = summary;
  }

  static Optional<Commands> find(String word) {
    for (Commands command : values()) {
      if (command.word.equals(word)) {
        return Optional.of(command);
      }
    }
    return Optional.empty();
  }

  static Commands named(String word) {
    Optional<Commands> found = find(word);
    if (found.isPresent()) {
      return found.get();
    }
    List<String> words = Stream.of(values()).map(Commands::word).toList();
    throw new UsageException(
        ByteStrings.words(ONLY_IN_NIX).contains(word)
                || word.matches(
                    "derivation add|flake (archive|clone|info|init|new|prefetch|prefetch-inputs)")
            ? "Graupel does not support Nix's command '" + word + "'"
            : "'" + word + "' is not a recognised command" + Suggestions.hint(word, words));
  }

  /** The usage of {@code graupel} itself, whose flags may come before the command's name. */
  static Usage usage() {
    StringBuilder text = new StringBuilder("Evaluates Nix code and builds its derivations.\n\n");
    text.append("Commands:\n");
    for (Commands command : values()) {
      text.append(Usage.row(command.word, command.summary));
    }
    return new Usage(
        "COMMAND [ARGUMENT...]",
        text.toString(),
        List.of(Usage.Group.of("Flags", ConsoleReporter.PRINT_BUILD_LOGS), CommonFlags.GROUP),
        """
        graupel eval --expr '1 + 2'
        graupel run --file examples/hello
        graupel build --help
        """);
  }

  String word() {
    return word;
  }

  /** What a user types to run this. */
  String title() {
    return word.startsWith("nix-") ? word : "graupel " + word;
  }

  Command load() {
    return switch (this) {
      case EVAL -> new EvalCommand();
      case BUILD -> new BuildCommand();
      case RUN -> new RunCommand();
      case SHELL -> new ShellCommand();
      case DEVELOP -> new DevelopCommand();
      case FLAKE_LOCK -> new FlakeLockCommand(false);
      case FLAKE_UPDATE -> new FlakeLockCommand(true);
      case FLAKE_METADATA -> new FlakeMetadataCommand();
      case FLAKE_SHOW -> new FlakeShowCommand();
      case FLAKE_CHECK -> new FlakeCheckCommand();
      case REPL -> new ReplCommand();
      case COMPLETION -> new CompletionCommand();
      case LOG -> new LogCommand();
      case PATH_INFO -> new PathInfoCommand();
      case WHY_DEPENDS -> new WhyDependsCommand();
      case DERIVATION_SHOW -> new DerivationShowCommand();
      case DERIVATION_DIFF -> new DerivationDiffCommand();
      case REVIEW -> new ReviewCommand();
      case NIX_ENV -> new NixEnvCommand();
      case NIX_CHANNEL -> new NixChannelCommand();
      case SEARCH -> new SearchCommand();
      case EVAL_JOBS, NIX_EVAL_JOBS -> new EvalJobsCommand();
      case COPY -> new CopyCommand();
      case KEY -> new KeyCommand();
      case STORE -> new StoreCommand();
      case NIX_COPY_CLOSURE -> new NixCopyClosureCommand();
      case INFO -> new InfoCommand();
      case NIX_INSTANTIATE -> new NixInstantiateCommand();
      case NIX_BUILD -> new NixBuildCommand();
      case NIX_SHELL -> new NixShellCommand();
      case NIX_STORE -> new NixStoreCommand();
      case NIX_COLLECT_GARBAGE -> new NixCollectGarbageCommand();
      case NIX_HASH -> new NixHashCommand();
    };
  }
}
