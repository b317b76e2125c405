package org.graupel.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.build.BuildCommand;
import org.graupel.cli.build.BundleCommand;
import org.graupel.cli.build.EvalCommand;
import org.graupel.cli.build.NixBuildCommand;
import org.graupel.cli.build.NixInstantiateCommand;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.flakes.FlakeCheckCommand;
import org.graupel.cli.flakes.FlakeInitCommand;
import org.graupel.cli.flakes.FlakeLockCommand;
import org.graupel.cli.flakes.FlakeMetadataCommand;
import org.graupel.cli.flakes.FlakeShowCommand;
import org.graupel.cli.flakes.FlakeSourceCommands;
import org.graupel.cli.flakes.RegistryCommands;
import org.graupel.cli.inspect.DerivationAddCommand;
import org.graupel.cli.inspect.DerivationDiffCommand;
import org.graupel.cli.inspect.DerivationShowCommand;
import org.graupel.cli.inspect.DiffClosuresCommand;
import org.graupel.cli.inspect.LogCommand;
import org.graupel.cli.inspect.PathInfoCommand;
import org.graupel.cli.inspect.RealisationInfoCommand;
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
import org.graupel.cli.profiles.ProfileChangeCommands;
import org.graupel.cli.profiles.ProfileCommands;
import org.graupel.cli.repl.ReplCommand;
import org.graupel.cli.shells.DevelopCommand;
import org.graupel.cli.shells.EditCommand;
import org.graupel.cli.shells.FormatterCommands;
import org.graupel.cli.shells.NixShellCommand;
import org.graupel.cli.shells.PrintDevEnvCommand;
import org.graupel.cli.shells.RunCommand;
import org.graupel.cli.shells.ShellCommand;
import org.graupel.cli.store.ConfigCheckCommand;
import org.graupel.cli.store.ContentCommands;
import org.graupel.cli.store.CopyCommand;
import org.graupel.cli.store.DaemonCommand;
import org.graupel.cli.store.HashCommands;
import org.graupel.cli.store.HashFormat;
import org.graupel.cli.store.KeyCommands;
import org.graupel.cli.store.LookupCommands;
import org.graupel.cli.store.MaintenanceCommands;
import org.graupel.cli.store.NixCopyClosureCommand;
import org.graupel.cli.store.NixHashCommand;
import org.graupel.cli.store.NixStoreCommand;
import org.graupel.cli.store.PrefetchCommands;
import org.graupel.cli.store.SignatureCommands;
import org.graupel.cli.store.StoreAddCommand;
import org.graupel.cli.store.TransferCommands;
import org.graupel.store.ContentAddress;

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
  FLAKE_INIT("flake init", "Copy a template into the working folder"),
  FLAKE_NEW("flake new", "Copy a template into a new folder"),
  FLAKE_CLONE("flake clone", "Clone a flake's repository"),
  FLAKE_ARCHIVE("flake archive", "Copy a flake and its inputs to a store"),
  FLAKE_PREFETCH("flake prefetch", "Fetch a source tree into the store"),
  FLAKE_PREFETCH_INPUTS("flake prefetch-inputs", "Fetch a flake's inputs into the store"),
  PRINT_DEV_ENV("print-dev-env", "Print Bash that sets up the environment of a derivation"),
  EDIT("edit", "Open a package's source in $EDITOR"),
  BUNDLE("bundle", "Pack a program with a flake's bundler"),
  FMT("fmt", "The same as formatter run"),
  FORMATTER_BUILD("formatter build", "Build a flake's formatter"),
  FORMATTER_RUN("formatter run", "Run a flake's formatter"),
  PROFILE_ADD("profile add", "Add packages to a profile"),
  PROFILE_REMOVE("profile remove", "Remove packages from a profile"),
  PROFILE_UPGRADE("profile upgrade", "Build a profile's packages from their latest flakes"),
  PROFILE_LIST("profile list", "List the packages of a profile"),
  PROFILE_HISTORY("profile history", "Show what each generation changed"),
  PROFILE_DIFF_CLOSURES("profile diff-closures", "Show how the generations' closures differ"),
  PROFILE_ROLLBACK("profile rollback", "Switch to an earlier generation"),
  PROFILE_WIPE_HISTORY("profile wipe-history", "Delete earlier generations"),
  REGISTRY_LIST("registry list", "List the names that stand for flakes"),
  REGISTRY_ADD("registry add", "Make a name stand for a flake"),
  REGISTRY_PIN("registry pin", "Make a name stand for one revision"),
  REGISTRY_REMOVE("registry remove", "Remove a name"),
  REGISTRY_RESOLVE("registry resolve", "Print the flake that a name stands for"),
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
  DERIVATION_ADD("derivation add", "Add a derivation from its JSON"),
  STORE_ADD("store add", "Copy a file or folder to the store"),
  STORE_ADD_FILE("store add-file", "The same as store add --mode flat"),
  STORE_ADD_PATH("store add-path", "The same as store add"),
  STORE_CAT("store cat", "Print a file of a store path"),
  STORE_COPY_LOG("store copy-log", "Copy build logs between stores"),
  STORE_COPY_SIGS("store copy-sigs", "Take signatures from other stores"),
  STORE_DELETE("store delete", "Delete paths that nothing keeps"),
  STORE_DIFF_CLOSURES(
      "store diff-closures", "Show the versions and sizes that differ between two closures"),
  STORE_DUMP_PATH("store dump-path", "Write the NAR of a store path"),
  STORE_GC("store gc", "Collect the garbage"),
  STORE_INFO("store info", "Test whether a store answers"),
  STORE_LS("store ls", "List the files of a store path"),
  STORE_MAKE_CONTENT_ADDRESSED(
      "store make-content-addressed", "Rename a closure after its contents"),
  STORE_OPTIMISE("store optimise", "Hard-link identical files"),
  STORE_PATH_FROM_HASH_PART("store path-from-hash-part", "Find the path that starts with a hash"),
  STORE_PREFETCH_FILE("store prefetch-file", "Download a file into the store"),
  STORE_REPAIR("store repair", "Substitute or build paths again"),
  STORE_SIGN("store sign", "Sign paths"),
  STORE_VERIFY("store verify", "Check the contents and signatures of paths"),
  NAR_CAT("nar cat", "Print a file of a NAR"),
  NAR_LS("nar ls", "List the files of a NAR"),
  NAR_PACK("nar pack", "Write the NAR of a file or folder"),
  HASH_CONVERT("hash convert", "Convert hashes to another spelling"),
  HASH_FILE("hash file", "Hash the contents of files"),
  HASH_PATH("hash path", "Hash the NARs of files or folders"),
  HASH_TO_BASE16("hash to-base16", "Convert hashes to base 16"),
  HASH_TO_BASE32("hash to-base32", "Convert hashes to Nix's base 32"),
  HASH_TO_BASE64("hash to-base64", "Convert hashes to base 64"),
  HASH_TO_SRI("hash to-sri", "Convert hashes to SRI"),
  KEY_GENERATE_SECRET("key generate-secret", "Make a key that signs paths"),
  KEY_CONVERT_SECRET_TO_PUBLIC("key convert-secret-to-public", "Print the public half of a key"),
  REALISATION_INFO("realisation info", "Show where content-addressed outputs were built"),
  DAEMON("daemon", "Serve the store to other programs and machines"),
  CONFIG_CHECK("config check", "Check the store and the sandbox"),
  CONFIG_SHOW("config show", "Show the settings"),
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
  NIX_PREFETCH_URL("nix-prefetch-url", "Download a file into the store, and print its hash"),
  NIX_DAEMON("nix-daemon", "The same as daemon"),
  NIX_HASH("nix-hash", "Hash files, or convert hashes"),
  NIX_EVAL_JOBS("nix-eval-jobs", "The same as eval-jobs");

  private static final String ONLY_IN_NIX = "help-stores,upgrade-nix";

  private final String word;
  private final String summary;

  Commands(String word, String summary) {
    this.word = word;
    this.summary = summary;
  }

  static Optional<Commands> find(String word) {
    String name = current(word);
    for (Commands command : values()) {
      if (command.word.equals(name)) {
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
        ByteStrings.split(ONLY_IN_NIX, ",").contains(word)
            ? "Graupel does not support Nix's command '" + word + "'"
            : "'" + word + "' is not a recognised command" + Suggestions.hint(word, words));
  }

  /** The words that may follow a group's name, such as "flake". Any other name has none. */
  static List<String> following(String group) {
    if (group.equals("env")) {
      return List.of("shell");
    }
    List<String> next = new ArrayList<>();
    String stem = group.isEmpty() ? "" : group + " ";
    for (Commands command : values()) {
      if (command.word.startsWith(stem)) {
        String word = ByteStrings.words(command.word.substring(stem.length())).getFirst();
        if (!next.contains(word)) {
          next.add(word);
        }
      }
    }
    return next;
  }

  /** The command that an older name stands for. */
  private static String current(String word) {
    return switch (word) {
      case "add-to-store" -> "store add-path";
      case "cat-nar" -> "nar cat";
      case "cat-store" -> "store cat";
      case "copy-sigs", "diff-closures", "dump-path", "verify" -> "store " + word;
      case "doctor" -> "config check";
      case "env shell" -> "shell";
      case "flake info" -> "flake metadata";
      case "profile install" -> "profile add";
      case "hash-file" -> "hash file";
      case "hash-path" -> "hash path";
      case "ls-nar" -> "nar ls";
      case "ls-store" -> "store ls";
      case "make-content-addressable" -> "store make-content-addressed";
      case "nar dump-path" -> "nar pack";
      case "optimise-store" -> "store optimise";
      case "ping-store", "store ping" -> "store info";
      case "show-config" -> "config show";
      case "show-derivation" -> "derivation show";
      case "sign-paths" -> "store sign";
      case "to-base16", "to-base32", "to-base64" -> "hash " + word;
      default -> word;
    };
  }

  /**
   * The usage of a group such as "flake", or for "" of {@code graupel} itself. Its flags may come
   * before the command's name.
   */
  static Usage usage(String group) {
    StringBuilder text = new StringBuilder(purpose(group) + "\n\n");
    text.append("Commands:\n");
    for (Commands command : values()) {
      if (group.isEmpty() || command.word.startsWith(group + " ")) {
        text.append(Usage.row(command.word.substring(group.length()).strip(), command.summary));
      }
    }
    return new Usage(
        "COMMAND [ARGUMENT...]",
        text.toString(),
        List.of(Usage.Group.of("Flags", ConsoleReporter.PRINT_BUILD_LOGS), CommonFlags.GROUP),
        group.isEmpty()
            ? """
              graupel eval --expr '1 + 2'
              graupel run --file examples/hello
              graupel build --help
              """
            : "graupel " + group + " " + following(group).getFirst() + " --help");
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
      case FLAKE_INIT -> new FlakeInitCommand(false);
      case FLAKE_NEW -> new FlakeInitCommand(true);
      case FLAKE_CLONE -> FlakeSourceCommands.cloneCommand();
      case FLAKE_ARCHIVE -> FlakeSourceCommands.archive();
      case FLAKE_PREFETCH -> FlakeSourceCommands.prefetch();
      case FLAKE_PREFETCH_INPUTS -> FlakeSourceCommands.prefetchInputs();
      case PRINT_DEV_ENV -> new PrintDevEnvCommand();
      case EDIT -> new EditCommand();
      case BUNDLE -> new BundleCommand();
      case FMT -> FormatterCommands.run("fmt");
      case FORMATTER_BUILD -> FormatterCommands.build();
      case FORMATTER_RUN -> FormatterCommands.run("formatter run");
      case PROFILE_ADD -> ProfileChangeCommands.add();
      case PROFILE_REMOVE -> ProfileChangeCommands.remove();
      case PROFILE_UPGRADE -> ProfileChangeCommands.upgrade();
      case PROFILE_LIST -> ProfileCommands.list();
      case PROFILE_HISTORY -> ProfileCommands.history();
      case PROFILE_DIFF_CLOSURES -> ProfileCommands.diffClosures();
      case PROFILE_ROLLBACK -> ProfileCommands.rollback();
      case PROFILE_WIPE_HISTORY -> ProfileCommands.wipeHistory();
      case REGISTRY_LIST -> RegistryCommands.list();
      case REGISTRY_ADD -> RegistryCommands.add();
      case REGISTRY_PIN -> RegistryCommands.pin();
      case REGISTRY_REMOVE -> RegistryCommands.remove();
      case REGISTRY_RESOLVE -> RegistryCommands.resolve();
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
      case DERIVATION_ADD -> new DerivationAddCommand();
      case STORE_ADD -> new StoreAddCommand("add", ContentAddress.Method.NAR);
      case STORE_ADD_FILE -> new StoreAddCommand("add-file", ContentAddress.Method.FLAT);
      case STORE_ADD_PATH -> new StoreAddCommand("add-path", ContentAddress.Method.NAR);
      case STORE_CAT -> ContentCommands.storeCat();
      case STORE_COPY_LOG -> TransferCommands.copyLog();
      case STORE_COPY_SIGS -> SignatureCommands.copySigs();
      case STORE_DELETE -> MaintenanceCommands.delete();
      case STORE_DIFF_CLOSURES -> new DiffClosuresCommand();
      case STORE_DUMP_PATH -> ContentCommands.dumpPath();
      case STORE_GC -> MaintenanceCommands.gc();
      case STORE_INFO -> LookupCommands.info();
      case STORE_LS -> ContentCommands.storeLs();
      case STORE_MAKE_CONTENT_ADDRESSED -> TransferCommands.makeContentAddressed();
      case STORE_OPTIMISE -> MaintenanceCommands.optimise();
      case STORE_PATH_FROM_HASH_PART -> LookupCommands.pathFromHashPart();
      case STORE_PREFETCH_FILE -> PrefetchCommands.prefetchFile();
      case STORE_REPAIR -> MaintenanceCommands.repair();
      case STORE_SIGN -> SignatureCommands.sign();
      case STORE_VERIFY -> SignatureCommands.verify();
      case NAR_CAT -> ContentCommands.narCat();
      case NAR_LS -> ContentCommands.narLs();
      case NAR_PACK -> ContentCommands.narPack();
      case HASH_CONVERT -> HashCommands.convert();
      case HASH_FILE -> HashCommands.hash(ContentAddress.Method.FLAT);
      case HASH_PATH -> HashCommands.hash(ContentAddress.Method.NAR);
      case HASH_TO_BASE16 -> HashCommands.convertTo(HashFormat.BASE16);
      case HASH_TO_BASE32 -> HashCommands.convertTo(HashFormat.NIX32);
      case HASH_TO_BASE64 -> HashCommands.convertTo(HashFormat.BASE64);
      case HASH_TO_SRI -> HashCommands.convertTo(HashFormat.SRI);
      case KEY_GENERATE_SECRET -> KeyCommands.generate();
      case KEY_CONVERT_SECRET_TO_PUBLIC -> KeyCommands.toPublic();
      case REALISATION_INFO -> new RealisationInfoCommand();
      case DAEMON, NIX_DAEMON -> new DaemonCommand();
      case CONFIG_CHECK -> new ConfigCheckCommand();
      case CONFIG_SHOW -> new ConfigShowCommand();
      case NIX_PREFETCH_URL -> PrefetchCommands.nixPrefetchUrl();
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

  private static String purpose(String group) {
    return switch (group) {
      case "" -> "Evaluates Nix code and builds its derivations.";
      case "formatter" -> "These commands build or run the formatter of a flake.";
      case "env" -> "'env shell' is another name for 'shell'.";
      default -> "These commands start with '" + group + "'.";
    };
  }
}
