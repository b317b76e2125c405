package org.graupel.cli.build;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CachedEvaluation;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;

/** {@code graupel eval}. */
public final class EvalCommand implements Command {
  private static final Flag RAW = Flag.of("--raw", "Print a string as it is, without a line end");
  private static final Flag APPLY =
      Flag.of("--apply FUNCTION", "Apply a function to the value first");
  private static final Flag WRITE_TO =
      Flag.of("--write-to PATH", "Write a string as a file, or a set as a folder");
  private static final Flag READ_ONLY =
      Flag.of("--read-only", "Compute paths without writing to the store");

  private static final Flag PROFILE =
      Flag.of("--profile FILE", "Write a flame graph of Nix functions: SVG, or text if *.folded");

  /** Stops the recursion into a set that contains itself. No file system allows this depth. */
  private static final int MAX_FOLDER_DEPTH = 256;

  @Override
  public Usage usage() {
    return new Usage(
        "[INSTALLABLE]",
        "Prints a flake's output (FLAKE#ATTRIBUTE), or the value or an attribute of a file or expression.",
        Installables.groups(
            Usage.Group.of(
                "Flags",
                JsonOutput.JSON,
                JsonOutput.PRETTY,
                JsonOutput.NO_PRETTY,
                RAW,
                APPLY,
                WRITE_TO,
                READ_ONLY,
                PROFILE)),
        """
        graupel eval --expr '1 + 2'
        graupel eval .#lib.version
        graupel eval --file examples/hello name --raw
        graupel eval --file settings.nix --apply builtins.attrNames --json
        """);
  }

  @Override
  public void run(Invocation given) {
    Arguments arguments = given.arguments();
    arguments.exclude(RAW, JsonOutput.JSON);
    Invocation invocation =
        arguments.has(PROFILE) ? given.with("eval-profiler", "flamegraph") : given;
    String operand = FlakeCommandContext.operand(invocation);
    try (Installables installables =
        new Installables(invocation, arguments.has(READ_ONLY), List.of(operand))) {
      try {
        evaluate(installables, operand);
      } finally {
        arguments
            .value(PROFILE)
            .ifPresent(
                file ->
                    writeProfile(
                        invocation.process().path(file),
                        installables.context().evaluation().profilerSamples()));
      }
    }
  }

  private static void evaluate(Installables installables, String operand) {
    Invocation invocation = installables.invocation();
    Arguments arguments = invocation.arguments();
    CachedEvaluation cache = installables.cache();
    if (arguments.has(WRITE_TO)) {
      write(
          value(installables, operand),
          invocation.process().path(arguments.values(WRITE_TO).getLast()),
          0);
      installables.context().evaluation().writeAll();
    } else if (cache == null) {
      print(invocation, show(installables, operand));
    } else {
      cache.each(
          "eval",
          results -> results.accept(show(installables, operand)),
          text -> print(invocation, text));
    }
  }

  private static Value value(Installables installables, String operand) {
    Value value = installables.value(operand);
    return installables
        .invocation()
        .arguments()
        .value(APPLY)
        .map(function -> installables.context().expression(function).call(value))
        .orElse(value);
  }

  private static Bytes show(Installables installables, String operand) {
    Arguments arguments = installables.invocation().arguments();
    Value.Format structured =
        arguments.has(JsonOutput.JSON) ? Value.Format.JSON_KEEPING_PATHS : Value.Format.NIX_SUMMARY;
    Bytes text =
        value(installables, operand).print(arguments.has(RAW) ? Value.Format.RAW : structured);
    installables.context().evaluation().writeAll();
    return text;
  }

  private static void writeProfile(Path file, Map<String, Long> stacks) {
    try {
      Files.write(
          file,
          ByteStrings.encode(
              file.toString().endsWith(".folded")
                  ? FlameGraph.folded(stacks)
                  : FlameGraph.svg(stacks)));
    } catch (IOException e) {
      throw StoreException.of("writing '" + ByteStrings.of(file) + "'", e);
    }
  }

  private static void print(Invocation invocation, Bytes text) {
    if (invocation.arguments().has(RAW)) {
      invocation.terminal().write(text.unsafeArray());
    } else if (invocation.arguments().has(JsonOutput.JSON)) {
      JsonOutput.print(invocation, text);
    } else {
      invocation.terminal().println(text);
    }
  }

  private static void write(Value value, Path path, int depth) {
    String name = ByteStrings.of(path);
    if (Files.exists(path, NOFOLLOW_LINKS)) {
      throw new CommandException("path '" + name + "' already exists");
    } else if (depth > MAX_FOLDER_DEPTH) {
      throw new CommandException(
          "sets to write are nested more than " + MAX_FOLDER_DEPTH + " deep");
    }
    try {
      switch (value.kind()) {
        case STRING -> Files.write(path, value.asBytes().unsafeArray(), CREATE_NEW);
        case SET -> {
          Files.createDirectory(path);
          value.asMap().forEach((entry, child) -> write(child, child(path, entry), depth + 1));
        }
        default ->
            throw new CommandException(
                "cannot write '" + name + "': only strings and sets become files and folders");
      }
    } catch (IOException e) {
      throw StoreException.of("writing '" + name + "'", e);
    }
  }

  private static Path child(Path folder, String name) {
    if (name.isEmpty() || name.equals(".") || name.equals("..") || name.contains("/")) {
      throw new CommandException("invalid file name '" + name + "'");
    }
    return ByteStrings.resolve(folder, name);
  }
}
