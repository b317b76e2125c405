package org.graupel.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.Source;
import org.graupel.api.Value;
import org.graupel.cli.host.CommandException;
import org.graupel.cli.host.Host;
import org.graupel.cli.host.RawText;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;

/** The store, engine and evaluation of one command, set up as its flags and settings say. */
final class Workbench implements AutoCloseable {
  private static final String STANDARD_INPUT = "-";

  private final Invocation invocation;
  private final Store store;
  private final Graupel engine;
  private final Evaluation evaluation;
  private final BuildLog log;

  private Workbench(Invocation invocation, Store store, Graupel engine, BuildLog log) {
    this.invocation = invocation;
    this.store = store;
    this.engine = engine;
    this.evaluation = engine.evaluation();
    this.log = log;
  }

  /** How a command differs from the others. */
  record Mode(boolean pure, boolean readOnly, BuildLog.Style logs) {}

  static Workbench open(Invocation invocation, Mode mode) {
    return open(invocation, mode, storeUri(invocation));
  }

  static Workbench open(Invocation invocation, Mode mode, StoreUri uri) {
    Store store = Stores.open(uri);
    try {
      BuildLog log = new BuildLog(invocation.terminal(), store.directory(), mode.logs());
      Configuration configuration = configure(invocation, mode).listener(log).build();
      return new Workbench(invocation, store, Graupel.open(store, configuration), log);
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
  }

  static StoreUri storeUri(Invocation invocation) {
    String text = invocation.settings().text("store", "auto");
    if (text.startsWith(".")
        || (text.contains("/") && !text.contains(":") && !text.contains("?"))) {
      text = RawText.of(invocation.host().path(text));
    }
    return StoreUri.parse(text).withEnvironment(invocation.host().environment());
  }

  private static Configuration.Builder configure(Invocation invocation, Mode mode) {
    Host host = invocation.host();
    Configuration.Builder builder = Configuration.commandLine(host.environment()).toBuilder();
    invocation.settings().values().forEach(builder::setting);
    invocation.arguments().values(EvalFlags.INCLUDE).forEach(builder::lookupPath);
    return builder
        .setting("pure-eval", Boolean.toString(mode.pure()))
        .readOnly(mode.readOnly())
        .workingDirectory(host.folder());
  }

  Store store() {
    return store;
  }

  Graupel engine() {
    return engine;
  }

  Evaluation evaluation() {
    return evaluation;
  }

  Builder builder() {
    return new Builder(engine, log);
  }

  String print(StorePath path) {
    return store.directory().print(path);
  }

  Value expression(String text) {
    return evaluation.expression(source(text), Map.of());
  }

  /** The value of a file, a folder, a lookup path in angle brackets, or "-" for standard input. */
  Value file(String name) {
    if (name.equals(STANDARD_INPUT)) {
      return evaluation.expression(standardInput(), Map.of());
    }
    return isLookup(name) ? evaluation.lookupFile(inside(name)) : evaluation.file(localFile(name));
  }

  Bytes parseExpression(String text) {
    return evaluation.parse(source(text));
  }

  Bytes parseFile(String name) {
    if (name.equals(STANDARD_INPUT)) {
      return evaluation.parse(standardInput());
    }
    return evaluation.parse(
        isLookup(name) ? evaluation.lookup(inside(name)).asPath() : localFile(name));
  }

  /** The store path that a word names: as it is, or by a link such as {@code result}. */
  Optional<StorePath> storePath(String word) {
    Optional<StorePath> logical = store.directory().tryParse(word);
    if (logical.isPresent()) {
      return logical;
    }
    try {
      Path real = invocation.host().path(word).toRealPath();
      Optional<StorePath> path =
          store.directory().tryParse(store.directory().path() + "/" + real.getFileName());
      return path.isPresent() && store.isValid(path.get()) ? path : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private Path localFile(String name) {
    int colon = name.indexOf(':');
    String scheme = name.substring(0, Math.max(0, colon));
    Path file = invocation.host().path(name);
    if (colon > 0
        && (name.startsWith("://", colon) || scheme.equals("channel") || scheme.equals("flake"))
        && !Files.exists(file)) {
      throw new CommandException("cannot read '" + name + "': Graupel does not fetch sources");
    }
    return file;
  }

  private Source standardInput() {
    return Source.of("«stdin»", Bytes.unsafeWrap(invocation.host().readInput()));
  }

  private static Source source(String text) {
    return Source.of("«string»", Bytes.utf8(text));
  }

  private static boolean isLookup(String name) {
    return name.length() > 2 && name.startsWith("<") && name.endsWith(">");
  }

  private static String inside(String lookup) {
    return lookup.substring(1, lookup.length() - 1);
  }

  @Override
  public void close() {
    // An interrupt has ended the work already, and must not also cut the cleaning up short.
    boolean interrupted = Thread.interrupted();
    try (store) {
      engine.close();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
