package org.graupel.cli.store;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.api.Prefetch;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.Terminal;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.PathInfo;

/** {@code graupel store prefetch-file} and {@code nix-prefetch-url}. */
public final class PrefetchCommands {
  private static final Flag NAME =
      Flag.of("--name NAME", "Name the store path, which is otherwise named after the URL");
  private static final Flag UNPACK =
      Flag.of("--unpack", "Unpack an archive, and hash the NAR of its tree");
  private static final Flag EXECUTABLE =
      Flag.of("--executable", "Make the file executable, and hash its NAR");
  private static final Flag TYPE =
      Flag.of("--type --hash-type ALGORITHM", "md5, sha1, sha256 (the default) or sha512");
  private static final Flag EXPECTED =
      Flag.of(
          "--expected-hash HASH",
          "Fail on any other hash, and download nothing if the store has it");
  private static final Flag PRINT_PATH = Flag.of("--print-path", "Also print the store path");
  private static final Flag ATTR =
      Flag.of("--attr -A PATH", "Take the URL from a fetchurl call in the file");
  private static final CommandContext.Mode MODE =
      new CommandContext.Mode(false, false, ConsoleReporter.Style.HIDDEN);

  private PrefetchCommands() {}

  public static Command prefetchFile() {
    return SimpleCommand.of(
        "URL",
        "Downloads a file into the store, and shows its path and hash.",
        "graupel store prefetch-file --json --unpack https://example.org/hello-2.12.tar.gz",
        PrefetchCommands::runNew,
        NAME,
        UNPACK,
        EXECUTABLE,
        TYPE,
        EXPECTED,
        JsonOutput.JSON,
        JsonOutput.PRETTY,
        JsonOutput.NO_PRETTY);
  }

  private static void runNew(Invocation invocation) throws InterruptedException {
    Arguments arguments = invocation.arguments();
    String url = arguments.exactly("URL").getFirst();
    try (CommandContext context = CommandContext.open(invocation, MODE)) {
      PathInfo info =
          context
              .engine()
              .prefetch(withFlags(Prefetch.of(url), arguments, arguments.value(EXPECTED)));
      String path = context.print(info.path());
      String hash = requireNonNull(info.contentAddress()).hash().toSri();
      if (arguments.has(JsonOutput.JSON)) {
        JsonOutput.printData(invocation, context, Map.of("hash", hash, "storePath", path));
      } else {
        invocation
            .terminal()
            .log(
                Terminal.Level.NOTICE,
                "Downloaded '%s' to '%s' (hash '%s').".formatted(url, path, hash));
      }
    }
  }

  public static Command nixPrefetchUrl() {
    return new SimpleCommand(
        new Usage(
            "URL [HASH] | -A PATH [FILE [HASH]]",
            """
            Downloads a file into the store, and prints its hash. With a HASH that the store has
            already, it downloads nothing. A mirror:// URL is looked up in <nixpkgs>.
            """,
            List.of(
                Usage.Group.of("Flags", NAME, UNPACK, EXECUTABLE, TYPE, PRINT_PATH, ATTR),
                EvalFlags.GROUP,
                CommonFlags.GROUP),
            """
            nix-prefetch-url --unpack https://example.org/hello-2.12.tar.gz
            nix-prefetch-url '<nixpkgs>' -A hello.src
            """),
        PrefetchCommands::runLegacy);
  }

  private static void runLegacy(Invocation invocation) throws InterruptedException {
    Arguments arguments = invocation.arguments();
    List<String> operands = arguments.operands();
    if (operands.size() > 2 || (operands.isEmpty() && !arguments.has(ATTR))) {
      throw new UsageException("expected URL [HASH]");
    }
    try (CommandContext context = CommandContext.open(invocation, MODE)) {
      Prefetch download =
          arguments.has(ATTR)
              ? ofAttribute(invocation, context)
              : Prefetch.of(withoutMirror(context, operands.getFirst()));
      PathInfo info =
          context
              .engine()
              .prefetch(withFlags(download, arguments, operands.stream().skip(1).findFirst()));
      Hash hash = requireNonNull(info.contentAddress()).hash();
      boolean printsPath =
          arguments.has(PRINT_PATH) || invocation.process().variable("PRINT_PATH").equals("1");
      if (!printsPath) {
        invocation
            .terminal()
            .log(Terminal.Level.INFO, "path is '" + context.print(info.path()) + "'");
      }
      invocation
          .terminal()
          .println(hash.algorithm() == HashAlgorithm.MD5 ? hash.toBase16() : hash.toNix32());
      if (printsPath) {
        invocation.terminal().println(context.print(info.path()));
      }
    }
  }

  private static Prefetch ofAttribute(Invocation invocation, CommandContext context) {
    Arguments arguments = invocation.arguments();
    Value source =
        context
            .file(arguments.operands().stream().findFirst().orElse("."))
            .select(arguments.required(ATTR), EvalFlags.functionArguments(invocation, context));
    boolean recursive =
        source
            .find("outputHashMode")
            .filter(mode -> mode.asString().equals("recursive"))
            .isPresent();
    return Prefetch.of(withoutMirror(context, source.select("urls.0").asString()))
        .as(recursive ? Prefetch.Kind.ARCHIVE : Prefetch.Kind.FILE);
  }

  private static String withoutMirror(CommandContext context, String url) {
    Matcher parts = Pattern.compile("mirror://([^/]*)/(.*)").matcher(url);
    if (!parts.matches()) {
      return url;
    }
    String mirror =
        context
            .file("<nixpkgs/pkgs/build-support/fetchurl/mirrors.nix>")
            .get(parts.group(1))
            .select("0")
            .asString();
    return mirror + (mirror.endsWith("/") ? "" : "/") + parts.group(2);
  }

  private static Prefetch withFlags(
      Prefetch plain, Arguments arguments, Optional<String> expected) {
    HashAlgorithm algorithm =
        arguments.value(TYPE).map(HashAlgorithm::parse).orElse(HashAlgorithm.SHA256);
    Prefetch download =
        plain
            .named(arguments.value(NAME).orElse(plain.name()))
            .hashedWith(algorithm)
            .as(
                arguments.has(UNPACK)
                    ? Prefetch.Kind.ARCHIVE
                    : arguments.has(EXECUTABLE) ? Prefetch.Kind.EXECUTABLE : plain.kind());
    return expected.map(text -> download.expecting(Hash.parse(text, algorithm))).orElse(download);
  }
}
