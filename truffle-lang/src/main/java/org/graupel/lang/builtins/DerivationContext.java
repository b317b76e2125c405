package org.graupel.lang.builtins;

import java.util.Set;
import org.graupel.lang.eval.Diagnostics;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.source.NixError;
import org.graupel.lang.store.EvalStore;
import org.graupel.lang.value.AttrsLayouts;
import org.graupel.lang.value.MergePlanCache;
import org.graupel.lang.value.SymbolTable;

/** The parts of an evaluation that making derivations needs. */
record DerivationContext(
    EvalStore store,
    SymbolTable symbols,
    MergePlanCache merges,
    AttrsLayouts layouts,
    Diagnostics diagnostics,
    Set<String> features) {
  static DerivationContext of(EvalState state) {
    return new DerivationContext(
        state.store(),
        state.symbols(),
        state.merges(),
        new AttrsLayouts(),
        state.diagnostics(),
        state.settings().features());
  }

  void require(String feature) {
    if (!features.contains(feature)) {
      throw NixError.disabledFeature(NixError.Kind.EVALUATION, feature);
    }
  }
}
