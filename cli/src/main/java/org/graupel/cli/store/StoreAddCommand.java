package org.graupel.cli.store;

import java.util.List;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.ContentAddress;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreObject;

/** {@code graupel store add}, and its older forms. */
public record StoreAddCommand(String name, ContentAddress.Method usual) implements Command {
  private static final Flag NAME =
      Flag.of("--name -n NAME", "Name the store path, which is otherwise named after the file");
  private static final Flag ALGORITHM =
      Flag.of("--hash-algo ALGORITHM", "md5, sha1, sha256 (the default) or sha512");
  private static final Flag DRY_RUN = Flag.of("--dry-run", "Only print the path");

  @Override
  public Usage usage() {
    return new Usage(
        "PATH",
        "Copies a file or folder to the store, and prints its store path. No root keeps it.",
        List.of(
            Usage.Group.of("Flags", NAME, HashCommands.MODE, ALGORITHM, DRY_RUN),
            CommonFlags.GROUP),
        "graupel store " + name + " --name source.tar.gz download.bin");
  }

  @Override
  public void run(Invocation invocation) {
    Arguments arguments = invocation.arguments();
    String operand = arguments.exactly("PATH").getFirst();
    try (CommandContext context =
        CommandContext.open(
            invocation, new CommandContext.Mode(false, false, ConsoleReporter.Style.HIDDEN))) {
      String file = ByteStrings.of(invocation.process().path(operand));
      StoreObject object =
          StoreObject.fixed(
              context.store().directory(),
              arguments.value(NAME).orElse(file.substring(file.lastIndexOf('/') + 1)),
              context.readable(operand),
              arguments.choice(HashCommands.MODE, ContentAddress.Method.class).orElse(usual),
              arguments.value(ALGORITHM).map(HashAlgorithm::parse).orElse(HashAlgorithm.SHA256));
      if (!arguments.has(DRY_RUN)) {
        context.store().add(List.of(object));
      }
      invocation.terminal().println(context.print(object.path()));
    }
  }
}
