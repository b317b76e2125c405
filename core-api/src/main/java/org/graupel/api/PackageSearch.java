package org.graupel.api;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.graupel.lang.runtime.AutoCall;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.SpeculativeBatch;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Finds the derivations in a value, as Nix's commands do. Each is found once. */
final class PackageSearch {
  private static final Pattern VISIBLE_NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_+-]*");

  private final Evaluation evaluation;
  private final NixAttrs arguments;
  private final Predicate<Object> admits;
  private final Set<NixAttrs> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final List<NixPackage> found = new ArrayList<>();

  PackageSearch(Evaluation evaluation, NixAttrs arguments, Predicate<Object> admits) {
    this.admits = admits;
    this.evaluation = evaluation;
    this.arguments = arguments;
  }

  static @Nullable NixPackage single(Evaluation evaluation, Object cell) {
    return Values.force(cell) instanceof NixAttrs set && Values.isDerivation(set)
        ? new NixPackage(evaluation, set, "")
        : null;
  }

  List<NixPackage> all(Object cell) {
    search(cell, "");
    return List.copyOf(found);
  }

  private void search(Object cell, String path) {
    EvalThread thread = EvalThread.current();
    thread.enter();
    Object value = AutoCall.apply(cell, arguments);
    if (value instanceof NixList list) {
      try (SpeculativeBatch batch = SpeculativeBatch.of(list.cells(), Values::force)) {
        for (int i = 0; i < list.size(); i++) {
          batch.reach(i);
          if (admits.test(list.cells()[i])) {
            search(list.cells()[i], below(path, Integer.toString(i)));
          }
        }
      }
    } else if (!(value instanceof NixAttrs set)) {
      throw NixError.evaluation(
              "expression does not evaluate to a derivation, nor to a set or list of derivations")
          .hint("It is " + Errors.describe(value));
    } else if (!take(set, path)) {
      members(set, path);
    }
    thread.leave();
  }

  private void members(NixAttrs set, String path) {
    boolean combinesChannels =
        set.get(evaluation.state().symbols().intern("_combineChannels")) != null;
    for (int slot = 0; slot < set.size(); slot++) {
      String name = set.names()[slot].toString();
      Object cell = set.cells()[slot];
      try {
        if (VISIBLE_NAME.matcher(name).matches()
            && admits.test(cell)
            && (combinesChannels
                || (Values.force(cell) instanceof NixAttrs member
                    && !take(member, below(path, name))
                    && Values.flag(member, WellKnownSymbols.RECURSE_FOR_DERIVATIONS)))) {
          search(cell, below(path, name));
        }
      } catch (NixError e) {
        throw Errors.inAttribute(e, set, slot);
      }
    }
  }

  private boolean take(NixAttrs set, String path) {
    boolean isDerivation = Values.isDerivation(set);
    if (isDerivation && seen.add(set)) {
      found.add(new NixPackage(evaluation, set, path));
    }
    return isDerivation;
  }

  private static String below(String path, String name) {
    return path.isEmpty() ? name : path + "." + name;
  }
}
