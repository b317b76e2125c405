package org.graupel.lang.builtins;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.lang.eval.Diagnostics;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.StoreGateway;
import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.SymbolOrder;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Suggestions;
import org.graupel.lang.store.EvalStore;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.OutputChains;
import org.jspecify.annotations.Nullable;

/** Makes and names store objects. */
record StoreBuiltins(
    EvalSettings settings,
    EvalStore store,
    SourceAccessor files,
    StoreGateway storeGateway,
    SymbolOrder symbolOrder,
    Diagnostics diagnostics) {
  static StoreBuiltins of(EvalState state) {
    return new StoreBuiltins(
        state.settings(),
        state.store(),
        state.files(),
        state.storeGateway(),
        state.symbolOrder(),
        state.diagnostics());
  }

  static void register(BuiltinRegistry registry, EvalSettings settings) {
    BuiltinRegistry.Group<StoreBuiltins> group =
        registry.group(StoreBuiltins.class, StoreBuiltins::of);
    registry
        .group(DerivationContext.class, DerivationContext::of)
        .unary("derivationStrict", FIRST, DerivationStrict::instantiate);
    registry.unary(
        "placeholder",
        FIRST,
        a -> NixString.of(Derivation.placeholder(Bytes.unsafeWrap(Values.plainString(a).bytes()))));
    group.unary("__storePath", BuiltinRegistry.PLAIN, StoreBuiltins::storePath);
    group.binary("__toFile", FIRST, StoreBuiltins::toFile);
    group.binary("__filterSource", BuiltinRegistry.SECOND, StoreBuiltins::filterSource);
    group.unary("__path", FIRST, StoreBuiltins::path);
    if (settings.features().contains("dynamic-derivations")) {
      group.binary("__outputOf", FIRST, StoreBuiltins::outputOf);
    }
  }

  /** An output of a derivation, which may itself be the output of another. */
  private NixString outputOf(Object derivationCell, Object outputCell) {
    NixString string = Values.string(derivationCell);
    String output = Values.text(outputCell);
    StorePath.checkName("output-" + output);
    StringContext.Element only = storeGateway.onlyElement(string);
    if (only instanceof StringContext.Output outer) {
      return DerivationAttrs.outputString(
          store.directory(), outer.path(), outer.output() + OutputChains.LINK + output, null);
    }
    Derivation.Output known = store.derivation(only.path()).outputs().get(output);
    if (known == null) {
      throw NixError.evaluation(
          "derivation '" + string + "' does not have output '" + output + "'");
    }
    return DerivationAttrs.outputString(
        store.directory(), only.path(), output, known.knownPath().orElse(null));
  }

  private NixString storePath(Object cell) {
    if (settings.pure()) {
      throw new NixError(
          NixError.Kind.DENIED, "'builtins.storePath' is not allowed in pure evaluation mode");
    }
    Coercion.Location location = Coercion.toPath(cell);
    StoreDirectory directory = store.directory();
    // A store path may itself be a link, and then it is the link that is meant.
    NixPath path =
        directory.tryParse(location.path().toString()).isPresent()
            ? location.path()
            : files.resolve(location.path());
    StorePath enclosing =
        directory
            .enclosing(path.toString())
            .orElseThrow(() -> NixError.evaluation("path '" + path + "' is not in the Nix store"));
    store.ensure(enclosing);
    return new NixString(
        path.bytes(),
        StringContext.union(location.context(), new StringContext.Constant(enclosing)));
  }

  private NixString toFile(Object nameCell, Object contentsCell) {
    String name = Values.text(nameCell);
    NixString contents = Values.string(contentsCell);
    Set<StorePath> references = new TreeSet<>();
    for (StringContext.Element element : StringContext.elements(contents.context())) {
      if (!(element instanceof StringContext.Constant)) {
        throw NixError.evaluation(
            "files created by builtins.toFile may not reference derivations, but "
                + name
                + " references "
                + storeGateway.show(element));
      }
      references.add(element.path());
    }
    return storeGateway.mention(
        store.addText(name, Bytes.unsafeWrap(contents.bytes()), references));
  }

  private NixString filterSource(Object filter, Object cell) {
    Coercion.Location location = Coercion.toPath(cell);
    return add(location, "", Values.callable(filter), true, null);
  }

  private NixString path(Object arguments) {
    NixAttrs set = Values.attrs(arguments);
    Coercion.Location location = null;
    String name = "";
    Object filter = null;
    boolean recursive = true;
    Hash expected = null;
    for (int slot : symbolOrder.of(set)) {
      Object cell = set.cells()[slot];
      switch (set.names()[slot].toString()) {
        case "path" -> location = Coercion.toPath(cell);
        case "name" -> name = Values.text(cell);
        case "filter" -> filter = Values.callable(cell);
        case "recursive" -> recursive = Values.bool(cell);
        case "sha256" ->
            expected = HashBuiltins.expected(Values.text(cell), HashAlgorithm.SHA256, diagnostics);
        default ->
            throw NixError.evaluation(
                    "unsupported argument '" + set.names()[slot] + "' to 'builtins.path'")
                .at(set.shape().position(slot))
                .hint(
                    Suggestions.didYouMean(
                        set.names()[slot].toString(),
                        List.of("path", "name", "filter", "recursive", "sha256")));
      }
    }
    if (location == null) {
      throw NixError.evaluation(
          "missing required 'path' attribute in the first argument to 'builtins.path'");
    }
    return add(location, name, filter, recursive, expected);
  }

  private NixString add(
      Coercion.Location location,
      String givenName,
      @Nullable Object filter,
      boolean recursive,
      @Nullable Hash expected) {
    String name = givenName.isEmpty() ? new String(location.path().baseName(), UTF_8) : givenName;
    try {
      Set<StorePath> references = Set.of();
      if (location.context() != null && store.directory().contains(location.path().toString())) {
        storeGateway.realise(location.context());
        references = store.referencesAt(location.path());
      }
      ContentAddress.Method method =
          recursive ? ContentAddress.Method.NAR : ContentAddress.Method.FLAT;
      StorePath wanted =
          expected == null
              ? null
              : store
                  .directory()
                  .contentPath(name, new ContentAddress(method, expected), references, false);
      if (wanted != null && store.isValid(wanted)) {
        return storeGateway.mention(wanted);
      }
      NixPath root = files.resolve(location.path());
      StoreObject object =
          recursive
              ? files.tree(root, name, filterOf(filter, root), references)
              : files.flatFile(root, name);
      if (wanted != null && !wanted.equals(object.path())) {
        throw NixError.evaluation(
                "store path mismatch in (possibly filtered) path added from '"
                    + location.path()
                    + "'")
            .hint(
                "Its hash is "
                    + requireNonNull(object.info().contentAddress()).hash().toSri()
                    + ".");
      }
      return storeGateway.mention(store.add(object));
    } catch (NixError e) {
      throw e.trace(null, "while adding path '{}'", location.path());
    }
  }

  private static Nar.Filter filterOf(@Nullable Object function, NixPath root) {
    if (function == null) {
      return Nar.Filter.ALL;
    }
    return (relative, type) ->
        Values.bool(
            Calls.call(
                function,
                NixString.of(root.resolve(relative.unsafeArray()).bytes()),
                FileBuiltins.typeName(type)));
  }
}
