package org.graupel.flake;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Input;

/** The values of a locked flake and its inputs. An input is fetched when its value is needed. */
final class FlakeValues {
  /**
   * The source tree of a lock node.
   *
   * @param info what {@code fetchTree} says of the tree that holds them
   */
  private record Source(NixAttrs info, NixString outPath) {}

  private final FlakeFetcher fetcher;
  private final LockFile lock;
  private final Source top;

  /** Filled completely by the constructor, before any of its thunks is forced. */
  private final Map<LockNode, Thunk> values = new HashMap<>();

  FlakeValues(FlakeFetcher fetcher, LockFile lock, NixPath folder, Input locked) {
    this.fetcher = fetcher;
    this.lock = lock;
    this.top = fetched(folder, locked);
    values.put(lock.root(), Thunk.of(() -> flake(lock.root(), top)));
    lock.edges()
        .forEach(
            (path, edge) -> {
              if (edge instanceof LockNode node) {
                values.put(node, Thunk.of(() -> input(node, path)));
              }
            });
  }

  Thunk of(LockNode node) {
    return Objects.requireNonNull(values.get(node));
  }

  private NixAttrs input(LockNode node, InputPath path) {
    Source source;
    try {
      source = source(node);
    } catch (NixError e) {
      throw e.trace(null, "while fetching the flake input '{}'", path);
    }
    return node.pin().isFlake() ? flake(node, source) : described(source);
  }

  private NixAttrs flake(LockNode node, Source source) {
    AttrsBuilder given = new AttrsBuilder();
    node.inputs.forEach((name, edge) -> given.add(symbol(name), of(lock.target(edge))));
    NixAttrs inputs = given.build();
    NixPath file = FlakeFetcher.child(NixPath.of(source.outPath().bytes()), FlakeFile.NAME);
    Object function = Values.attr(Values.attrs(fetcher.loader().file(file)), symbol("outputs"));
    NixAttrs self = new AttrsBuilder().add(symbol("self"), of(node)).build();
    NixAttrs outputs;
    try {
      outputs = Values.attrs(Calls.call(Values.force(function), inputs.update(self)));
    } catch (NixError e) {
      throw e.trace(null, "while evaluating the outputs of '{}'", file);
    }
    return outputs
        .update(described(source))
        .update(
            new AttrsBuilder()
                .add(symbol("_type"), NixString.of("flake"))
                .add(symbol("inputs"), inputs)
                .add(symbol("outputs"), outputs)
                .build());
  }

  private NixAttrs described(Source source) {
    return source
        .info()
        .update(
            new AttrsBuilder()
                .add(WellKnownSymbols.OUT_PATH, source.outPath())
                .add(symbol("sourceInfo"), source.info())
                .build());
  }

  private Source source(LockNode node) {
    if (node.equals(lock.root())) {
      return top;
    }
    LockNode.Pin pin = node.pin();
    if (node.folder != null) {
      return fetched(node.folder, pin.locked());
    } else if (FlakeFetcher.isRelative(pin.locked()) && pin.parent() != null) {
      Source parent = source(lock.target(pin.parent()));
      fetcher.beside(NixPath.of(parent.outPath().bytes()), pin.locked());
      NixString folder = below(parent.outPath(), pin.locked().required("path"));
      return new Source(parent.info(), below(folder, pin.locked().text("dir").orElse("")));
    }
    FlakeFetcher.Tree tree = fetcher.fetch(pin.locked(), false);
    return fetched(FlakeFetcher.inside(tree.root(), pin.locked()), tree.locked());
  }

  private Source fetched(NixPath folder, Input locked) {
    NixAttrs info = fetcher.inputs().describe(fetcher.storePath(folder), locked);
    NixString root = Values.string(Values.attr(info, WellKnownSymbols.OUT_PATH));
    return new Source(info, new NixString(folder.bytes(), root.context()));
  }

  private static NixString below(NixString folder, String rest) {
    return rest.isEmpty() ? folder : folder.concat(NixString.of("/" + rest));
  }

  private Symbol symbol(String name) {
    return fetcher.symbols().intern(name);
  }
}
