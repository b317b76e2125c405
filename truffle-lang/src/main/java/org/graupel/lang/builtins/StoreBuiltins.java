package org.graupel.lang.builtins;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.graupel.lang.builtins.Registry.FIRST;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.lang.eval.Session;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Suggestions;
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
import org.jspecify.annotations.Nullable;

/** Makes and names store objects. */
final class StoreBuiltins {
  private StoreBuiltins() {}

  static void register(Registry registry) {
    registry.unary("derivationStrict", FIRST, DerivationReader::instantiate);
    registry.unary(
        "placeholder",
        FIRST,
        a -> NixString.of(Derivation.placeholder(Bytes.unsafeWrap(Values.plainString(a).bytes()))));
    registry.unary("__storePath", Registry.PLAIN, StoreBuiltins::storePath);
    registry.binary("__toFile", FIRST, StoreBuiltins::toFile);
    registry.binary("__filterSource", Registry.SECOND, StoreBuiltins::filterSource);
    registry.unary("__path", FIRST, StoreBuiltins::path);
  }

  private static NixString storePath(Object cell) {
    Session session = Session.current();
    if (session.settings().pure()) {
      throw new NixError(
          NixError.Kind.DENIED, "'builtins.storePath' is not allowed in pure evaluation mode");
    }
    Coercion.Location location = Coercion.toPath(cell);
    StoreDirectory directory = session.storeDirectory();
    // A store path may itself be a link, and then it is the link that is meant.
    NixPath path =
        directory.tryParse(location.path().toString()).isPresent()
            ? location.path()
            : session.files().resolve(location.path());
    StorePath enclosing =
        directory
            .enclosing(path.toString())
            .orElseThrow(() -> NixError.evaluation("path '" + path + "' is not in the Nix store"));
    session.objects().ensure(enclosing);
    return new NixString(
        path.bytes(),
        StringContext.union(location.context(), new StringContext.Constant(enclosing)));
  }

  private static NixString toFile(Object nameCell, Object contentsCell) {
    String name = Values.text(nameCell);
    NixString contents = Values.string(contentsCell);
    Session session = Session.current();
    Set<StorePath> references = new TreeSet<>();
    for (StringContext.Element element : StringContext.elements(contents.context())) {
      if (!(element instanceof StringContext.Constant)) {
        throw NixError.evaluation(
            "files created by builtins.toFile may not reference derivations, but "
                + name
                + " references "
                + session.show(element));
      }
      references.add(element.path());
    }
    return session.mention(
        session.objects().addText(name, Bytes.unsafeWrap(contents.bytes()), references));
  }

  private static NixString filterSource(Object filter, Object cell) {
    Coercion.Location location = Coercion.toPath(cell);
    return add(location, "", Values.callable(filter), true, null);
  }

  private static NixString path(Object arguments) {
    NixAttrs set = Values.attrs(arguments);
    Coercion.Location location = null;
    String name = "";
    Object filter = null;
    boolean recursive = true;
    Hash expected = null;
    for (int slot : Session.current().nameOrder().of(set)) {
      Object cell = set.cells()[slot];
      switch (set.names()[slot].toString()) {
        case "path" -> location = Coercion.toPath(cell);
        case "name" -> name = Values.text(cell);
        case "filter" -> filter = Values.callable(cell);
        case "recursive" -> recursive = Values.bool(cell);
        case "sha256" -> expected = HashBuiltins.expected(Values.text(cell), HashAlgorithm.SHA256);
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

  private static NixString add(
      Coercion.Location location,
      String givenName,
      @Nullable Object filter,
      boolean recursive,
      @Nullable Hash expected) {
    Session session = Session.current();
    String name = givenName.isEmpty() ? new String(location.path().baseName(), UTF_8) : givenName;
    try {
      Set<StorePath> references = Set.of();
      if (location.context() != null
          && session.storeDirectory().contains(location.path().toString())) {
        session.realise(location.context());
        references = session.objects().referencesAt(location.path());
      }
      ContentAddress.Method method =
          recursive ? ContentAddress.Method.NAR : ContentAddress.Method.FLAT;
      StorePath wanted =
          expected == null
              ? null
              : session
                  .storeDirectory()
                  .contentPath(name, new ContentAddress(method, expected), references, false);
      if (wanted != null && session.objects().isValid(wanted)) {
        return session.mention(wanted);
      }
      NixPath root = session.files().resolve(location.path());
      StoreObject object =
          recursive
              ? session.files().tree(root, name, filterOf(filter, root), references)
              : session.files().flatFile(root, name);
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
      return session.mention(session.objects().add(object));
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
