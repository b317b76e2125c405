package org.graupel.lang.builtins;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.FetchGateway;
import org.graupel.lang.eval.StoreGateway;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.SymbolOrder;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Suggestions;
import org.graupel.lang.store.EvalStore;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixString;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** {@code builtins.fetchClosure}: a store path from a binary cache, with all that it refers to. */
record FetchClosure(
    EvalStore store,
    FetchGateway fetchGateway,
    StoreGateway storeGateway,
    SymbolOrder symbolOrder) {
  private static final List<String> KNOWN =
      List.of("fromPath", "fromStore", "inputAddressed", "toPath");

  static FetchClosure of(EvalState state) {
    return new FetchClosure(
        state.store(), state.fetchGateway(), state.storeGateway(), state.symbolOrder());
  }

  NixString apply(Object cell) {
    Map<String, Object> arguments = arguments(Values.attrs(cell));
    StorePath path = storePath(required(arguments, "fromPath"));
    Object toPath = arguments.get("toPath");
    Object flag = arguments.get("inputAddressed");
    boolean inputAddressed = flag != null && Values.bool(flag);
    if (inputAddressed && toPath != null) {
      throw NixError.evaluation(
          "attribute 'inputAddressed' is set to true, but 'toPath' is also set");
    }
    String url = Values.text(required(arguments, "fromStore"));
    if (!url.startsWith("http://") && !url.startsWith("https://")) {
      throw NixError.evaluation("'fetchClosure' only supports http:// and https:// stores");
    } else if (url.contains("?")) {
      throw NixError.evaluation("'fetchClosure' does not support URL query parameters");
    }
    if (toPath != null) {
      boolean open = Values.force(toPath) instanceof NixString text && text.toString().isEmpty();
      path = rewritten(url, path, open ? null : storePath(toPath));
    } else if (!store.isValid(path)) {
      fetchGateway.closure(url, path, false);
    }
    String printed = store.directory().print(path);
    if (fetchGateway.isContentAddressed(path) != inputAddressed) {
      return storeGateway.mentionClosure(path);
    } else if (toPath != null) {
      throw NixError.evaluation("the 'toPath' value '" + printed + "' is input-addressed")
          .hint("With an empty 'toPath', the error gives the right one.");
    } else if (inputAddressed) {
      throw NixError.evaluation(
          "'" + printed + "' is not input-addressed, but 'inputAddressed' is set to 'true'");
    }
    throw NixError.evaluation(
            "'" + printed + "' is input-addressed, but 'inputAddressed' is set to 'false'")
        .hint("Set 'inputAddressed = true', which needs a trusted signature, or give a 'toPath'.");
  }

  private StorePath rewritten(String url, StorePath from, @Nullable StorePath expected) {
    if (expected != null && store.isValid(expected)) {
      return expected;
    }
    StorePath result = fetchGateway.closure(url, from, true);
    if (result.equals(expected)) {
      fetchGateway.protect(result);
      return result;
    }
    StoreDirectory directory = store.directory();
    String outcome =
        "rewriting '%s' to content-addressed form yielded '%s'"
            .formatted(directory.print(from), directory.print(result));
    throw expected == null
        ? NixError.evaluation(outcome).hint("Give that as 'toPath'.")
        : NixError.evaluation(outcome + ", while '" + directory.print(expected) + "' was expected");
  }

  private Map<String, Object> arguments(NixAttrs set) {
    Map<String, Object> arguments = new HashMap<>();
    for (int slot : symbolOrder.of(set)) {
      String name = set.names()[slot].toString();
      if (!KNOWN.contains(name)) {
        throw NixError.evaluation(
                "attribute '" + name + "' isn't supported in call to 'fetchClosure'")
            .at(set.shape().position(slot))
            .hint(Suggestions.didYouMean(name, KNOWN));
      }
      arguments.put(name, set.cells()[slot]);
    }
    return arguments;
  }

  private static Object required(Map<String, Object> arguments, String name) {
    Object value = arguments.get(name);
    if (value == null) {
      throw NixError.evaluation("attribute '" + name + "' is missing in call to 'fetchClosure'");
    }
    return value;
  }

  private StorePath storePath(Object cell) {
    String text = Coercion.KEEP_PATHS.apply(cell).toString();
    return store
        .directory()
        .tryParse(text)
        .orElseThrow(() -> NixError.evaluation("path '" + text + "' is not in the Nix store"));
  }
}
