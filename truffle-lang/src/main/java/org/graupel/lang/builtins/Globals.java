package org.graupel.lang.builtins;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.graupel.lang.compiler.GlobalScope;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.RootScope;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.ShapeMerge;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.SymbolTable;
import org.graupel.lang.value.WellKnownSymbols;

/** An engine's global scope, and each evaluation's values for it. */
public final class Globals implements RootScope {
  /** The version of Nix whose behaviour this is. */
  public static final String NIX_VERSION = "2.34.8";

  private static final long LANGUAGE_VERSION = 6;

  /** The names that Nix knows before it reads any source, in its order. See {@code SymbolOrder}. */
  private static final String FIRST_NAMES =
      "outPath drvPath type meta name value system __overrides outputs outputName __ignoreNulls"
          + " file line column __functor __toString right wrong __structuredAttrs __json"
          + " allowedReferences allowedRequisites disallowedReferences disallowedRequisites"
          + " maxSize maxClosureSize builder args __contentAddressed __impure outputHash"
          + " outputHashAlgo outputHashMode recurseForDerivations description self  startSet"
          + " operator key path prefix outputSpecified __sub __lessThan __mul __div or"
          + " __findFile __nixPath body builtins true false null";

  private final GlobalScope scope;
  private final List<Symbol> names = new ArrayList<>();
  private final Map<Symbol, Function<EvalState, Object>> variables = new LinkedHashMap<>();
  private final Shape variableMembers;
  private final int[] memberSlots;
  private final ShapeMerge allMembers;

  /** The host's builtins are members of {@code builtins} only. */
  public Globals(
      SymbolTable symbols, EvalSettings settings, FlakeSupport flakes, List<Builtin> hostBuiltins) {
    for (String name : FIRST_NAMES.split(" ", -1)) {
      names.add(symbols.intern(name));
    }
    Map<Symbol, Object> constants = new HashMap<>();
    AttrsBuilder members = new AttrsBuilder();
    for (Map.Entry<String, Object> global :
        register(symbols, settings, flakes).values().entrySet()) {
      Symbol member = symbols.intern(BuiltinRegistry.shortName(global.getKey()));
      names.add(member);
      members.add(member, global.getValue());
      constants.put(symbols.intern(global.getKey()), global.getValue());
    }
    declareVariables(symbols, settings);
    List<Symbol> globals = new ArrayList<>(variables.keySet());
    globals.addFirst(WellKnownSymbols.BUILTINS);
    SortedMap<Symbol, Integer> slots = new TreeMap<>();
    for (int i = 0; i < globals.size(); i++) {
      slots.put(symbols.intern(BuiltinRegistry.shortName(globals.get(i).toString())), i);
    }
    for (Builtin builtin : hostBuiltins) {
      Symbol name = symbols.intern(builtin.name());
      if (names.subList(names.indexOf(WellKnownSymbols.BUILTINS), names.size()).contains(name)
          || slots.containsKey(name)) {
        throw new IllegalArgumentException("there is a builtin '" + name + "' already");
      }
      members.add(name, builtin);
    }
    scope = new GlobalScope(constants, globals, members.build());
    variableMembers = Shape.of(slots.keySet().toArray(new Symbol[0]));
    memberSlots = new int[slots.size()];
    for (int i = 0; i < memberSlots.length; i++) {
      memberSlots[i] = requireNonNull(slots.get(variableMembers.names()[i]));
    }
    allMembers = new ShapeMerge(scope.builtins().shape(), variableMembers);
  }

  private static BuiltinRegistry register(
      SymbolTable symbols, EvalSettings settings, FlakeSupport flakes) {
    BuiltinRegistry registry = new BuiltinRegistry();
    registry.constant("true", true);
    registry.constant("false", false);
    registry.constant("null", NixNull.INSTANCE);
    registry.constant("__nixVersion", NixString.of(NIX_VERSION));
    registry.constant("__langVersion", LANGUAGE_VERSION);
    registry.constant("derivation", DerivationAttrs.function(registry, symbols));
    TypeBuiltins.register(registry);
    ControlBuiltins.register(registry, settings);
    NumberBuiltins.register(registry);
    ListBuiltins.register(registry);
    SetBuiltins.register(registry);
    StringBuiltins.register(registry);
    RegexBuiltins.register(registry);
    VersionBuiltins.register(registry);
    ContextBuiltins.register(registry);
    FormatBuiltins.register(registry, settings);
    HashBuiltins.register(registry);
    FileBuiltins.register(registry);
    StoreBuiltins.register(registry, settings);
    FetchBuiltins.register(registry, settings);
    flakes.register(registry);
    return registry;
  }

  private void declareVariables(SymbolTable symbols, EvalSettings settings) {
    variables.put(WellKnownSymbols.NIX_PATH, evaluation -> evaluation.lookupPaths().toValue());
    variables.put(
        symbols.intern("__storeDir"),
        evaluation -> NixString.of(evaluation.store().directory().path()));
    if (!settings.pure()) {
      variables.put(symbols.intern("__currentSystem"), _ -> NixString.of(settings.currentSystem()));
      variables.put(
          symbols.intern("__currentTime"),
          evaluation -> Thunk.of(evaluation.ambient()::currentTime));
    }
  }

  @Override
  public GlobalScope scope() {
    return scope;
  }

  @Override
  public List<Symbol> names() {
    return names;
  }

  @Override
  public Object[] newFrame(EvalState evaluation) {
    Object[] frame = new Object[scope.variables().size()];
    int next = 1;
    for (Function<EvalState, Object> variable : variables.values()) {
      frame[next++] = variable.apply(evaluation);
    }
    // The set holds itself, so it is made first and filled in afterwards.
    frame[0] = NixNull.INSTANCE;
    Object[] cells = new Object[memberSlots.length];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = frame[memberSlots[i]];
    }
    NixAttrs builtins = allMembers.apply(scope.builtins(), new NixAttrs(variableMembers, cells));
    builtins.cells()[builtins.shape().slotOf(WellKnownSymbols.BUILTINS)] = builtins;
    frame[0] = builtins;
    return frame;
  }
}
