package org.graupel.lang.builtins;

import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;
import static org.graupel.lang.builtins.BuiltinRegistry.SECOND;
import static org.graupel.lang.builtins.BuiltinRegistry.SMALL_FIRST;
import static org.graupel.lang.builtins.BuiltinRegistry.SMALL_SECOND;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.Comparison;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.SpeculativeBatch;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.ValuePrinter;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.WellKnownSymbols;

/** Lists. */
final class ListBuiltins {
  private static final Shape HALVES = Shape.of(WellKnownSymbols.RIGHT, WellKnownSymbols.WRONG);

  /** The least that a lazy element takes: its cell and its thunk. */
  private static final long LAZY_BYTES = Meter.CELL_BYTES + 24;

  private static final long BOXED_LONG_BYTES = 16;

  private ListBuiltins() {}

  static void register(BuiltinRegistry registry) {
    registry.binary("__elemAt", SMALL_SECOND.then(NixType.INT, 0), ListBuiltins::elemAt);
    registry.unary("__head", SMALL_FIRST, list -> Values.force(filled(list, "head")[0]));
    registry.unary("__tail", FIRST, ListBuiltins::tail);
    registry.binary("map", SECOND, ListBuiltins::map);
    registry.higherOrder(
        "__filter", SECOND, 2, (site, function, list, _) -> filter(site, function, list));
    registry.binary("__elem", SECOND, ListBuiltins::elem);
    registry.unary("__concatLists", FIRST, ListBuiltins::concatLists);
    registry.unary("__length", SMALL_FIRST, list -> (long) Values.list(list).size());
    registry.higherOrder("__foldl'", FIRST.then(NixType.FUNCTION, 2), 3, ListBuiltins::fold);
    registry.higherOrder(
        "__any",
        FIRST.then(NixType.FUNCTION, 1),
        2,
        (site, test, list, _) -> finds(site, test, list, true));
    registry.higherOrder(
        "__all",
        FIRST.then(NixType.FUNCTION, 1),
        2,
        (site, test, list, _) -> !finds(site, test, list, false));
    registry.binary("__genList", SECOND, ListBuiltins::genList);
    registry.binary("__sort", SECOND, ListBuiltins::sort);
    registry.binary("__partition", FIRST.then(NixType.FUNCTION, 1), ListBuiltins::partition);
    registry.higherOrder(
        "__concatMap",
        FIRST.then(NixType.FUNCTION, 1),
        2,
        (site, function, list, _) -> concatMap(site, function, list));
    registry.unary("__genericClosure", FIRST, ListBuiltins::genericClosure);
  }

  private static Object elemAt(Object list, Object index) {
    long at = Values.integer(index);
    Object[] cells = Values.list(list).cells();
    if (at < 0 || at >= cells.length) {
      Errors.leaveCompiledCode();
      throw NixError.evaluation(
          "'builtins.elemAt' called with index " + at + " on a list of size " + cells.length);
    }
    return Values.force(cells[(int) at]);
  }

  private static Object[] filled(Object list, String builtin) {
    Object[] cells = Values.list(list).cells();
    if (cells.length == 0) {
      Errors.leaveCompiledCode();
      throw NixError.evaluation("'builtins." + builtin + "' called on an empty list");
    }
    return cells;
  }

  private static NixList tail(Object list) {
    Object[] cells = filled(list, "tail");
    Meter.charge((long) cells.length * Meter.CELL_BYTES);
    return new NixList(Arrays.copyOfRange(cells, 1, cells.length));
  }

  private static NixList map(Object function, Object list) {
    Object[] cells = Values.list(list).cells();
    if (cells.length == 0) {
      return NixList.EMPTY;
    }
    Object callee = Values.callable(function);
    Meter.charge(cells.length * LAZY_BYTES);
    Object[] mapped = new Object[cells.length];
    for (int i = 0; i < cells.length; i++) {
      Meter.poll(i);
      mapped[i] = Calls.later(callee, cells[i]);
    }
    return new NixList(mapped);
  }

  private static NixList filter(Calls.Site site, Object test, Object list) {
    NixList all = Values.list(list);
    if (all.size() == 0) {
      return all;
    }
    Object callee = Values.callable(test);
    Object[] kept = new Object[NixList.checkedSize(all.size())];
    int count = 0;
    for (Object cell : all.cells()) {
      if (Values.bool(site.call(callee, cell))) {
        kept[count++] = cell;
      }
    }
    return count == kept.length ? all : new NixList(Arrays.copyOf(kept, count));
  }

  private static boolean elem(Object wanted, Object list) {
    Object[] cells = Values.list(list).cells();
    for (int i = 0; i < cells.length; i++) {
      Meter.poll(i);
      if (Comparison.equalCells(wanted, cells[i])) {
        return true;
      }
    }
    return false;
  }

  private static NixList concatLists(Object list) {
    Object[] cells = Values.list(list).cells();
    NixList[] lists = new NixList[NixList.checkedSize(cells.length)];
    try (SpeculativeBatch batch = SpeculativeBatch.of(cells, Values::force)) {
      for (int i = 0; i < cells.length; i++) {
        batch.reach(i);
        lists[i] = Values.list(cells[i]);
      }
    }
    return NixList.concat(lists);
  }

  private static Object fold(Calls.Site site, Object function, Object start, Object list) {
    Object callee = Values.callable(function);
    Object accumulator = start;
    for (Object cell : Values.list(list).cells()) {
      accumulator = Thunk.cell(site.call(callee, accumulator, cell));
    }
    return Values.force(accumulator);
  }

  private static boolean finds(Calls.Site site, Object test, Object list, boolean answer) {
    Object callee = Values.callable(test);
    for (Object cell : Values.list(list).cells()) {
      if (Values.bool(site.call(callee, cell)) == answer) {
        return true;
      }
    }
    return false;
  }

  private static NixList genList(Object function, Object length) {
    long size = Values.integer(length);
    if (size < 0) {
      throw NixError.evaluation("cannot create list of size " + size);
    }
    Object callee = Values.callable(function);
    Meter.charge(NixList.checkedSize(size) * (LAZY_BYTES + BOXED_LONG_BYTES));
    Object[] cells = new Object[(int) size];
    for (int i = 0; i < cells.length; i++) {
      Meter.poll(i);
      cells[i] = Calls.later(callee, (long) i);
    }
    return new NixList(cells);
  }

  private static NixList sort(Object function, Object list) {
    Object[] unsorted = Values.list(list).cells();
    Object[] cells = Arrays.copyOf(unsorted, NixList.checkedSize(unsorted.length));
    if (cells.length > 0) {
      Object callee = Values.callable(function);
      Values.forceEach(cells, Values::force);
      new PeekSort(cells, callee).sort();
    }
    return new NixList(cells);
  }

  private static NixAttrs partition(Object test, Object list) {
    Object callee = Values.callable(test);
    List<Object> right = new ArrayList<>();
    List<Object> wrong = new ArrayList<>();
    for (Object cell : Values.list(list).cells()) {
      Values.force(cell);
      (Values.bool(Calls.call(callee, cell)) ? right : wrong).add(cell);
    }
    return new NixAttrs(HALVES, NixList.of(right), NixList.of(wrong));
  }

  private static NixList concatMap(Calls.Site site, Object function, Object list) {
    Object callee = Values.callable(function);
    Object[] cells = Values.list(list).cells();
    NixList[] lists = new NixList[NixList.checkedSize(cells.length)];
    for (int i = 0; i < cells.length; i++) {
      lists[i] = Values.list(site.call(callee, cells[i]));
    }
    return NixList.concat(lists);
  }

  private static NixList genericClosure(Object arguments) {
    NixAttrs set = Values.attrs(arguments);
    NixList start = Values.list(Values.attr(set, WellKnownSymbols.START_SET));
    if (start.size() == 0) {
      return start;
    }
    Object operator = Values.callable(Values.attr(set, WellKnownSymbols.OPERATOR));
    Deque<Object> open = new ArrayDeque<>(Arrays.asList(start.cells()));
    Set<Key> keys = new TreeSet<>(ListBuiltins::compareKeys);
    List<Object> closure = new ArrayList<>();
    while (!open.isEmpty()) {
      Meter.poll();
      Object element = open.remove();
      try {
        if (keys.add(
            new Key(Values.force(Values.attr(Values.attrs(element), WellKnownSymbols.KEY))))) {
          closure.add(element);
          Object[] successors = Values.list(Calls.call(operator, element)).cells();
          Meter.charge((long) successors.length * Meter.CELL_BYTES);
          for (Object next : successors) {
            Values.force(next);
            open.add(next);
          }
        }
      } catch (NixError e) {
        throw e.trace(null, "in genericClosure element {}", ValuePrinter.brief(element));
      }
    }
    return NixList.of(closure);
  }

  /**
   * No record: the set compares its first key with itself, which must not fail whatever it holds.
   */
  private static final class Key {
    final Object value;

    Key(Object value) {
      this.value = value;
    }
  }

  private static int compareKeys(Key a, Key b) {
    if (a.equals(b)) {
      return 0;
    } else if (a.value instanceof NixString first && b.value instanceof NixString second) {
      return first.compareBytes(second);
    }
    return Comparison.less(a.value, b.value) ? -1 : Comparison.less(b.value, a.value) ? 1 : 0;
  }
}
