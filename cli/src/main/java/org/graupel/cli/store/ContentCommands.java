package org.graupel.cli.store;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.StorePath;

/** The commands that show what is in a store path or a NAR. */
public final class ContentCommands {
  private ContentCommands() {}

  /** A file below a store path. */
  private record Member(StorePath path, String rest) {
    static Member of(StoreCommandContext command) {
      String operand = command.exactly("PATH").getFirst();
      String name = ByteStrings.of(command.invocation().process().path(operand));
      StorePath path =
          command
              .store()
              .directory()
              .enclosing(name)
              .orElseThrow(
                  () -> new CommandException("path '" + name + "' is not in the Nix store"));
      return new Member(path, name.substring(command.print(path).length()));
    }
  }

  public static Command storeCat() {
    return StoreCommandContext.command(
        "PATH",
        "Prints a file of a store path. The store may be a binary cache.",
        "graupel store cat --store file:///srv/cache /nix/store/…-hello/share/doc/README",
        command -> {
          Member file = Member.of(command);
          try (InputStream nar = new BufferedInputStream(command.store().nar(file.path).open())) {
            Nar.extract(nar, file.rest, command.results());
          }
        });
  }

  public static Command storeLs() {
    return StoreCommandContext.command(
        "PATH",
        "Lists the files of a store path, or of a folder in one. The store may be a binary cache.",
        "graupel store ls -lR /nix/store/…-hello/bin",
        command -> {
          Member file = Member.of(command);
          try (InputStream nar = new BufferedInputStream(command.store().nar(file.path).open())) {
            new FileListing(command.invocation(), false)
                .print(Nar.list(nar), file.rest, command.print(file.path) + file.rest);
          }
        },
        FileListing.RECURSIVE,
        FileListing.LONG,
        FileListing.DIRECTORY,
        JsonOutput.JSON,
        JsonOutput.PRETTY,
        JsonOutput.NO_PRETTY);
  }

  public static Command dumpPath() {
    return StorePathArgs.command(
        "Writes the NAR of one store path.",
        "graupel store dump-path ./result > result.nar",
        (command, paths) ->
            writeNar(
                command.invocation(),
                command
                    .store()
                    .nar(StorePathArgs.only(String.join(" ", command.operands()), paths))));
  }

  public static Command narPack() {
    return SimpleCommand.of(
        "PATH",
        "Writes the NAR of a file or folder.",
        "graupel nar pack ./src > src.nar",
        invocation ->
            writeNar(
                invocation,
                NarSource.of(
                    invocation.process().path(invocation.arguments().exactly("PATH").getFirst()))));
  }

  private static void writeNar(Invocation invocation, NarSource nar) throws IOException {
    if (invocation.terminal().interactive()) {
      throw new UsageException("a NAR is binary; send it to a file or a pipe, not to a terminal");
    }
    try (OutputStream out = invocation.terminal().openResults()) {
      nar.writeTo(out);
    }
  }

  public static Command narCat() {
    return SimpleCommand.of(
        "NAR PATH",
        "Prints a file of a NAR.",
        "graupel nar cat hello.nar /share/doc/README",
        invocation -> {
          try (InputStream nar = openNar(invocation);
              OutputStream out = invocation.terminal().openResults()) {
            Nar.extract(nar, invocation.arguments().operands().getLast(), out);
          }
        });
  }

  public static Command narLs() {
    return SimpleCommand.of(
        "NAR PATH",
        "Lists the files of a NAR, or of a folder in one.",
        "graupel nar ls -lR hello.nar /",
        invocation -> {
          try (InputStream nar = openNar(invocation)) {
            String path = invocation.arguments().operands().getLast();
            new FileListing(invocation, true).print(Nar.list(nar), path, path);
          }
        },
        FileListing.RECURSIVE,
        FileListing.LONG,
        FileListing.DIRECTORY,
        JsonOutput.JSON,
        JsonOutput.PRETTY,
        JsonOutput.NO_PRETTY);
  }

  private static InputStream openNar(Invocation invocation) throws IOException {
    String name = invocation.arguments().exactly("NAR", "PATH").getFirst();
    return name.equals("/dev/stdin")
        ? invocation.process().openInput()
        : new BufferedInputStream(Files.newInputStream(invocation.process().path(name)));
  }
}
