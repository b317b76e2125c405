package org.graupel.lang.builtins;

import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;
import static org.graupel.lang.builtins.BuiltinRegistry.SECOND;
import static org.graupel.lang.builtins.BuiltinRegistry.SMALL_FIRST;

import java.util.Arrays;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.EvalContext;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.NixFunction;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.PositionValues;
import org.graupel.lang.runtime.SpeculativeBatch;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.ThunkCode;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Attribute sets. */
final class SetBuiltins {
  private SetBuiltins() {}

  static void register(BuiltinRegistry registry) {
    registry.unary("__attrNames", FIRST, SetBuiltins::attrNames);
    registry.unary("__attrValues", SMALL_FIRST, set -> new NixList(Values.attrs(set).cells()));
    registry.binary("__getAttr", SMALL_FIRST, SetBuiltins::getAttr);
    registry.binary("__hasAttr", SMALL_FIRST, SetBuiltins::hasAttr);
    registry.binary("__unsafeGetAttrPos", FIRST, SetBuiltins::position);
    registry.binary("removeAttrs", FIRST.then(NixType.SET, 1), SetBuiltins::removeAttrs);
    registry.unary("__listToAttrs", FIRST, SetBuiltins::listToAttrs);
    registry.binary("__intersectAttrs", FIRST.then(NixType.SET, 1), SetBuiltins::intersectAttrs);
    registry.binary("__catAttrs", FIRST, SetBuiltins::catAttrs);
    registry.unary("__functionArgs", FIRST, SetBuiltins::functionArgs);
    registry.binary("__mapAttrs", SECOND, SetBuiltins::mapAttrs);
    registry.binary("__zipAttrsWith", FIRST.then(NixType.FUNCTION, 1), SetBuiltins::zipAttrsWith);
    registry.binary("__groupBy", FIRST.then(NixType.FUNCTION, 1), SetBuiltins::groupBy);
  }

  private static NixList attrNames(Object set) {
    Symbol[] names = Values.attrs(set).names();
    Object[] strings = new Object[NixList.checkedSize(names.length)];
    for (int i = 0; i < names.length; i++) {
      strings[i] = names[i].string();
    }
    return new NixList(strings);
  }

  private static Object getAttr(Object name, Object set) {
    Symbol symbol = Values.name(name);
    return Values.force(Values.attr(Values.attrs(set), symbol));
  }

  private static boolean hasAttr(Object name, Object set) {
    Symbol symbol = Values.name(name);
    return Values.attrs(set).get(symbol) != null;
  }

  private static Object position(Object name, Object set) {
    Symbol symbol = Values.name(name);
    return PositionValues.toValue(Values.attrs(set).position(symbol));
  }

  private static NixAttrs removeAttrs(Object set, Object names) {
    NixAttrs attrs = Values.attrs(set);
    boolean[] removed = null;
    Object[] unwanted = Values.list(names).cells();
    for (int i = 0; i < unwanted.length; i++) {
      Meter.poll(i);
      int slot = attrs.shape().slotOf(Values.name(unwanted[i]));
      if (slot >= 0) {
        removed = removed == null ? new boolean[attrs.size()] : removed;
        removed[slot] = true;
      }
    }
    if (removed == null) {
      return attrs.copy();
    }
    int[] kept = new int[removed.length];
    int count = 0;
    for (int slot = 0; slot < removed.length; slot++) {
      if (!removed[slot]) {
        kept[count++] = slot;
      }
    }
    return attrs.keep(kept, count);
  }

  private static NixAttrs listToAttrs(Object list) {
    Object[] pairs = Values.list(list).cells();
    Symbol[] names = new Symbol[NixList.checkedSize(pairs.length)];
    try (SpeculativeBatch batch = SpeculativeBatch.of(pairs, Values::force)) {
      for (int i = 0; i < pairs.length; i++) {
        batch.reach(i);
        names[i] = Values.name(Values.attr(Values.attrs(pairs[i]), WellKnownSymbols.NAME));
      }
    }
    // Only the first pair of a name needs a value.
    SymbolGrouper groups = new SymbolGrouper(names);
    Object[] cells = new Object[groups.size()];
    @Nullable Position[] positions = new Position[cells.length];
    for (int i = 0; i < cells.length; i++) {
      NixAttrs pair = Values.attrs(pairs[groups.first(i)]);
      int slot = pair.shape().slotOf(WellKnownSymbols.VALUE);
      if (slot < 0) {
        throw Errors.missingAttribute(pair, WellKnownSymbols.VALUE);
      }
      cells[i] = pair.cells()[slot];
      positions[i] = pair.shape().position(slot);
    }
    return new NixAttrs(new Shape(groups.names(), positions), cells);
  }

  private static NixAttrs intersectAttrs(Object names, Object set) {
    NixAttrs filter = Values.attrs(names);
    return Values.attrs(set).intersect(filter);
  }

  private static NixList catAttrs(Object name, Object list) {
    Symbol symbol = Values.name(name);
    Object[] sets = Values.list(list).cells();
    Object[] found = new Object[NixList.checkedSize(sets.length)];
    int count = 0;
    for (int i = 0; i < sets.length; i++) {
      Meter.poll(i);
      Object cell = Values.attrs(sets[i]).get(symbol);
      if (cell != null) {
        found[count++] = cell;
      }
    }
    return new NixList(count == found.length ? found : Arrays.copyOf(found, count));
  }

  private static NixAttrs functionArgs(Object cell) {
    Object value = Values.force(cell);
    if (!(value instanceof NixFunction function)) {
      throw NixError.evaluation(
          "'functionArgs' requires a function, but got " + Errors.describe(value));
    }
    NixAttrs formals = function.formals();
    return formals.isEmpty() ? NixAttrs.EMPTY : formals.copy();
  }

  private static NixAttrs mapAttrs(Object function, Object set) {
    NixAttrs attrs = Values.attrs(set);
    Symbol[] names = attrs.names();
    Shape shape = attrs.shape().withoutPositions();
    if (names.length == 0) {
      return attrs.copy();
    }
    ThunkCode call = new ThunkCode.ApplyTwo(function);
    if (names.length >= NixAttrs.LAZY_SIZE) {
      EvalContext fork = EvalThread.currentFork();
      return NixAttrs.lazy(
          shape, slot -> new Thunk(call, names[slot].string(), attrs.cell(slot)).ownedBy(fork));
    }
    Object[] cells = attrs.cells();
    Object[] mapped = new Object[names.length];
    for (int i = 0; i < names.length; i++) {
      mapped[i] = new Thunk(call, names[i].string(), cells[i]);
    }
    return new NixAttrs(shape, mapped);
  }

  private static NixAttrs zipAttrsWith(Object function, Object list) {
    Object callee = Values.callable(function);
    Object[] sets = Values.list(list).cells();
    Values.forceEach(sets, Values::attrs);
    long total = 0;
    for (Object set : sets) {
      total += Values.attrs(set).size();
    }
    Symbol[] names = new Symbol[NixList.checkedSize(total)];
    Object[] cells = new Object[NixList.checkedSize(total)];
    int at = 0;
    for (Object set : sets) {
      NixAttrs attrs = Values.attrs(set);
      System.arraycopy(attrs.names(), 0, names, at, attrs.size());
      System.arraycopy(attrs.cells(), 0, cells, at, attrs.size());
      at += attrs.size();
    }
    SymbolGrouper groups = new SymbolGrouper(names);
    Object[] zipped = groups.lists(cells);
    ThunkCode call = new ThunkCode.ApplyTwo(callee);
    for (int i = 0; i < zipped.length; i++) {
      Meter.poll(i);
      zipped[i] = new Thunk(call, groups.names()[i].string(), zipped[i]);
    }
    return new NixAttrs(Shape.of(groups.names()), zipped);
  }

  private static NixAttrs groupBy(Object function, Object list) {
    Object callee = Values.callable(function);
    Object[] cells = Values.list(list).cells();
    Symbol[] names = new Symbol[NixList.checkedSize(cells.length)];
    for (int i = 0; i < cells.length; i++) {
      names[i] = Values.name(Calls.call(callee, cells[i]));
    }
    SymbolGrouper groups = new SymbolGrouper(names);
    return new NixAttrs(Shape.of(groups.names()), groups.lists(cells));
  }
}
