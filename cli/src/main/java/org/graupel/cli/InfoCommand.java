package org.graupel.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.api.Graupel;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.Terminal;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;

/** {@code graupel info}. */
final class InfoCommand implements Command {
  private static final CommandContext.Mode MODE =
      new CommandContext.Mode(true, true, ConsoleReporter.Style.HIDDEN);

  @Override
  public Usage usage() {
    return new Usage(
        "",
        """
        Shows Graupel's version, its JDK, whether Graal is compiling, and whether the store and the
        sandbox can be used. What cannot be used comes with its cause.
        """,
        List.of(
            Usage.Group.of("Flags", JsonOutput.JSON, JsonOutput.PRETTY, JsonOutput.NO_PRETTY),
            CommonFlags.GROUP),
        """
        graupel info
        graupel info --json --store /tmp/scratch
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    if (!invocation.arguments().operands().isEmpty()) {
      throw new UsageException(
          "unexpected argument '" + invocation.arguments().operands().getFirst() + "'");
    }
    // The engine uses the dummy store, so that this command works when the user's store is broken.
    try (CommandContext context =
        CommandContext.open(invocation, MODE, StoreUri.parse("dummy://"))) {
      Graupel.Status status = context.engine().status();
      Map<String, Object> info = new LinkedHashMap<>();
      info.put("version", Graupel.version());
      info.put("nixVersion", Graupel.nixVersion());
      info.put("system", status.system());
      info.put("jdk", jdk());
      info.put("jit", status.jit());
      info.put(
          "store",
          store(
              CommandContext.storeUri(invocation), CommandContext.storeContext(invocation, false)));
      info.put(
          "sandbox",
          new TreeMap<>(Map.of("available", status.sandbox(), "detail", status.sandboxDetail())));
      if (invocation.arguments().has(JsonOutput.JSON)) {
        JsonOutput.printData(invocation, context, info);
      } else {
        print(invocation.terminal(), "", info);
      }
    }
  }

  private static Map<String, Object> store(StoreUri uri, StoreContext context) {
    Map<String, Object> info = new TreeMap<>(Map.of("uri", uri.toString()));
    try (Store store = Stores.open(uri, context)) {
      Stores.ping(store);
      info.put("directory", store.directory().path());
      info.put("available", true);
    } catch (StoreException e) {
      info.put("available", false);
      info.put("detail", String.valueOf(e.getMessage()));
    }
    return info;
  }

  /**
   * The JDK's location. A distribution runs on a jlink image, and records the JDK that it was made
   * from.
   */
  private static String jdk() {
    String runtime = System.getProperty("java.home");
    Path note = Path.of(runtime).resolveSibling("lib/jdk");
    try {
      return Files.isRegularFile(note) ? Files.readString(note).strip() : runtime;
    } catch (IOException e) {
      throw StoreException.of("reading '" + note + "'", e);
    }
  }

  private static void print(Terminal terminal, String indent, Map<?, ?> info) {
    info.forEach(
        (name, value) -> {
          if (value instanceof Map<?, ?> part) {
            terminal.println(indent + name + ":");
            print(terminal, indent + "  ", part);
          } else {
            terminal.println(indent + name + ": " + value);
          }
        });
  }
}
