package org.graupel.lang.builtins;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.graupel.lang.eval.AmbientInputs;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.FileLoader;
import org.graupel.lang.eval.LookupPaths;
import org.graupel.lang.eval.StoreGateway;
import org.graupel.lang.io.Listing;
import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.ThunkCode;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.store.EvalStore;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.SymbolTable;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** Reads files, folders, lookup paths and variables. */
record FileBuiltins(
    AmbientInputs ambient,
    StoreGateway storeGateway,
    EvalStore store,
    FileLoader loader,
    SourceAccessor files,
    SymbolTable symbols,
    LookupPaths lookupPaths,
    DerivationContext derivations) {
  private static final ThunkCode ENTRY_TYPE =
      new ThunkCode.LookUp((listing, index) -> typeName(((Listing) listing).type((Integer) index)));

  static FileBuiltins of(EvalState state) {
    return new FileBuiltins(
        state.ambient(),
        state.storeGateway(),
        state.store(),
        state.loader(),
        state.files(),
        state.symbols(),
        state.lookupPaths(),
        DerivationContext.of(state));
  }

  static void register(BuiltinRegistry registry) {
    BuiltinRegistry.Group<FileBuiltins> group =
        registry.group(FileBuiltins.class, FileBuiltins::of);
    group.unary("import", FIRST, (own, path) -> own.importFile(own.realise(path), null));
    group.binary(
        "scopedImport",
        BuiltinRegistry.SECOND,
        (own, scope, path) -> own.importFile(own.realise(path), scope));
    group.unary("__pathExists", FIRST, FileBuiltins::pathExists);
    group.unary("__readFile", FIRST, FileBuiltins::readFile);
    group.unary("__readFileType", FIRST, FileBuiltins::readFileType);
    group.unary("__readDir", FIRST, FileBuiltins::readDir);
    group.binary("__findFile", FIRST, FileBuiltins::findFile);
    group.unary("__getEnv", FIRST, FileBuiltins::getEnv);
  }

  private NixString getEnv(Object name) {
    return NixString.of(ambient.variable(Values.text(name)));
  }

  /** The path that a value names, once what it mentions has been built. */
  NixPath realise(Object cell) {
    Coercion.Location location = Coercion.toPath(cell);
    try {
      return storeGateway.realise(location.path(), location.context());
    } catch (NixError e) {
      throw e.trace(null, "while realising the context of path '{}'", location.path());
    }
  }

  static NixString typeName(Nar.FileType type) {
    return switch (type) {
      case REGULAR -> WellKnownSymbols.REGULAR.string();
      case DIRECTORY -> WellKnownSymbols.DIRECTORY.string();
      case SYMLINK -> WellKnownSymbols.SYMLINK.string();
      case OTHER -> WellKnownSymbols.UNKNOWN.string();
    };
  }

  private Object importFile(NixPath path, @Nullable Object scope) {
    if (path.endsWith(".drv")) {
      StorePath drvPath = store.directory().tryParse(path.toString()).orElse(null);
      if (drvPath != null && store.isValid(drvPath)) {
        return DerivationAttrs.ofFile(derivations, drvPath, store.derivation(drvPath));
      }
    }
    return scope == null ? loader.file(path) : loader.file(path, Values.attrs(scope));
  }

  private boolean pathExists(Object cell) {
    String text = Values.force(cell) instanceof NixString string ? string.toString() : "";
    boolean mustBeFolder = text.endsWith("/") || text.endsWith("/.");
    NixPath path = realise(cell);
    return mustBeFolder
        ? files.probe(files.resolve(path)) == Nar.FileType.DIRECTORY
        : files.probe(files.resolveParents(path)) != null;
  }

  private NixString readFile(Object cell) {
    NixPath path = files.resolve(realise(cell));
    byte[] contents = files.read(path);
    for (byte c : contents) {
      if (c == 0) {
        throw NixError.evaluation(
                "the contents of the file '" + path + "' cannot be represented as a Nix string")
            .hint("It has a zero byte. If it is text in UTF-16, save it as UTF-8.");
      }
    }
    StringContext context = null;
    Set<StorePath> references = store.referencesAt(path);
    String text = references.isEmpty() ? "" : new String(contents, ISO_8859_1);
    for (StorePath reference : references) {
      Meter.poll();
      if (text.contains(reference.hashPart())) {
        context = StringContext.union(context, new StringContext.Constant(reference));
      }
    }
    return new NixString(contents, context);
  }

  private NixString readFileType(Object cell) {
    NixPath path = realise(cell);
    // Nix follows no link on the way here, unlike everywhere else.
    if (!files.resolveParents(path).equals(path)) {
      throw NixError.evaluation("a parent of path '" + path + "' is a symlink");
    }
    return typeName(files.type(path));
  }

  private NixAttrs readDir(Object cell) {
    Listing listing = files.list(files.resolve(realise(cell)));
    Object[] types = new Object[listing.names().size()];
    for (int i = 0; i < types.length; i++) {
      Nar.FileType known = listing.knownType(i);
      types[i] = known != null ? typeName(known) : new Thunk(ENTRY_TYPE, listing, i);
    }
    return new NixAttrs(listing.shape(symbols), types);
  }

  private NixPath findFile(Object list, Object name) {
    List<LookupPaths.Entry> entries = new ArrayList<>();
    for (Object cell : Values.list(list).cells()) {
      Meter.poll();
      NixAttrs entry = Values.attrs(cell);
      Object prefix = entry.get(WellKnownSymbols.PREFIX);
      String prefixText = prefix == null ? "" : Values.text(prefix);
      NixString path = Coercion.KEEP_PATHS.apply(Values.attr(entry, WellKnownSymbols.PATH));
      byte[] resolved = storeGateway.resolve(storeGateway.realise(path.context()), path.bytes());
      entries.add(new LookupPaths.Entry(prefixText, Bytes.unsafeWrap(resolved)));
    }
    return lookupPaths.find(entries, Values.text(name));
  }
}
