package org.graupel.lang.builtins;

import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.StoreGateway;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.SymbolOrder;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.store.EvalStore;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.SymbolTable;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.StorePath;

/** Reads and changes the store objects that a string mentions. */
record ContextBuiltins(
    StoreGateway storeGateway, SymbolTable symbols, EvalStore store, SymbolOrder symbolOrder) {
  static ContextBuiltins of(EvalState state) {
    return new ContextBuiltins(
        state.storeGateway(), state.symbols(), state.store(), state.symbolOrder());
  }

  static void register(BuiltinRegistry registry) {
    BuiltinRegistry.Group<ContextBuiltins> group =
        registry.group(ContextBuiltins.class, ContextBuiltins::of);
    registry.unary(
        "__unsafeDiscardStringContext",
        FIRST,
        a -> Coercion.INTERPOLATE.apply(a).withContext(null));
    registry.unary("__hasContext", FIRST, a -> Values.string(a).context() != null);
    registry.unary("__unsafeDiscardOutputDependency", FIRST, ContextBuiltins::discardOutputs);
    group.unary("__addDrvOutputDependencies", FIRST, ContextBuiltins::addOutputs);
    group.unary("__getContext", FIRST, ContextBuiltins::getContext);
    group.binary("__appendContext", FIRST, ContextBuiltins::appendContext);
  }

  private static NixString discardOutputs(Object cell) {
    NixString string = Coercion.INTERPOLATE.apply(cell);
    StringContext context = null;
    for (StringContext.Element element : StringContext.elements(string.context())) {
      boolean deep = element instanceof StringContext.Deep;
      context =
          StringContext.union(context, deep ? new StringContext.Constant(element.path()) : element);
    }
    return string.withContext(context);
  }

  private NixString addOutputs(Object cell) {
    NixString string = Coercion.INTERPOLATE.apply(cell);
    List<StringContext.Element> elements = StringContext.elements(string.context());
    if (elements.size() != 1) {
      throw NixError.evaluation(
          "context of string '"
              + string
              + "' must have exactly one element, but has "
              + elements.size());
    }
    StringContext.Element only = elements.getFirst();
    if (only instanceof StringContext.Output output) {
      throw NixError.evaluation(
          "`addDrvOutputDependencies` can only act on derivations, not on a derivation output such as '"
              + output.output()
              + "'");
    } else if (!only.path().isDerivation()) {
      throw NixError.evaluation("path '" + storeGateway.show(only) + "' is not a derivation");
    }
    return string.withContext(new StringContext.Deep(only.path()));
  }

  private NixAttrs getContext(Object cell) {
    Map<StorePath, List<StringContext.Element>> byPath = new HashMap<>();
    for (StringContext.Element element : StringContext.elements(Values.string(cell).context())) {
      byPath.computeIfAbsent(element.path(), _ -> new ArrayList<>()).add(element);
    }
    AttrsBuilder result = new AttrsBuilder();
    byPath.forEach(
        (path, elements) ->
            result.add(symbols.intern(store.directory().print(path)), describe(elements)));
    return result.build();
  }

  private static NixAttrs describe(List<StringContext.Element> elements) {
    AttrsBuilder description = new AttrsBuilder();
    SortedSet<String> outputs = new TreeSet<>();
    for (StringContext.Element element : elements) {
      if (element instanceof StringContext.Output output) {
        outputs.add(output.output());
      } else {
        description.add(
            element instanceof StringContext.Deep
                ? WellKnownSymbols.ALL_OUTPUTS
                : WellKnownSymbols.PATH,
            true);
      }
    }
    if (!outputs.isEmpty()) {
      description.add(
          WellKnownSymbols.OUTPUTS, NixList.of(outputs.stream().map(NixString::of).toList()));
    }
    return description.build();
  }

  private NixString appendContext(Object cell, Object additions) {
    NixString string = Values.string(cell);
    NixAttrs set = Values.attrs(additions);
    StringContext context = string.context();
    for (int slot : symbolOrder.of(set)) {
      Meter.poll();
      String key = set.names()[slot].toString();
      StorePath path =
          store
              .directory()
              .tryParse(key)
              .orElseThrow(
                  () -> NixError.evaluation("context key '" + key + "' is not a store path"));
      store.ensure(path);
      for (StringContext.Element element : parse(path, Values.attrs(set.cells()[slot]))) {
        if (!path.isDerivation() && !(element instanceof StringContext.Constant)) {
          String what = element instanceof StringContext.Deep ? "all-outputs" : "derivation output";
          throw NixError.evaluation(
              "tried to add "
                  + what
                  + " context of "
                  + key
                  + ", which is not a derivation, to a string");
        }
        context = StringContext.union(context, element);
      }
    }
    return string.withContext(context);
  }

  private static List<StringContext.Element> parse(StorePath path, NixAttrs description) {
    List<StringContext.Element> elements = new ArrayList<>();
    if (Values.flag(description, WellKnownSymbols.PATH)) {
      elements.add(new StringContext.Constant(path));
    }
    if (Values.flag(description, WellKnownSymbols.ALL_OUTPUTS)) {
      elements.add(new StringContext.Deep(path));
    }
    for (Object output :
        Values.list(
                Objects.requireNonNullElse(
                    description.get(WellKnownSymbols.OUTPUTS), NixList.EMPTY))
            .cells()) {
      Meter.poll();
      elements.add(new StringContext.Output(path, Values.text(output)));
    }
    return elements;
  }
}
