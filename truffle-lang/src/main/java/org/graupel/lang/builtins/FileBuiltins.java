package org.graupel.lang.builtins;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.graupel.lang.builtins.Registry.FIRST;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import org.graupel.lang.eval.LookupPaths;
import org.graupel.lang.eval.Session;
import org.graupel.lang.eval.SourceTree;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.Names;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.Symbol;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** Reads files, folders, lookup paths and variables. */
final class FileBuiltins {
  private FileBuiltins() {}

  static void register(Registry registry) {
    registry.unary("import", FIRST, path -> importFile(realise(path), null));
    registry.binary(
        "scopedImport", Registry.SECOND, (scope, path) -> importFile(realise(path), scope));
    registry.unary("__pathExists", FIRST, FileBuiltins::pathExists);
    registry.unary("__readFile", FIRST, FileBuiltins::readFile);
    registry.unary("__readFileType", FIRST, FileBuiltins::readFileType);
    registry.unary("__readDir", FIRST, FileBuiltins::readDir);
    registry.binary("__findFile", FIRST, FileBuiltins::findFile);
    registry.unary(
        "__getEnv", FIRST, name -> NixString.of(Session.current().variable(Values.text(name))));
  }

  /** The path that a value names, once what it mentions has been built. */
  static NixPath realise(Object cell) {
    Coercion.Location location = Coercion.toPath(cell);
    try {
      Session.current().realise(location.context());
    } catch (NixError e) {
      throw e.trace(null, "while realising the context of path '{}'", location.path());
    }
    return location.path();
  }

  static NixString typeName(Nar.FileType type) {
    return switch (type) {
      case REGULAR -> Names.REGULAR.string();
      case DIRECTORY -> Names.DIRECTORY.string();
      case SYMLINK -> Names.SYMLINK.string();
      case OTHER -> Names.UNKNOWN.string();
    };
  }

  private static Object importFile(NixPath path, @Nullable Object scope) {
    Session session = Session.current();
    if (path.endsWith(".drv")) {
      StorePath drvPath = session.storeDirectory().tryParse(path.toString()).orElse(null);
      if (drvPath != null && session.objects().isValid(drvPath)) {
        return DerivationSets.ofFile(drvPath, session.objects().derivation(drvPath));
      }
    }
    return scope == null
        ? session.importer().file(path)
        : session.importer().file(path, Values.attrs(scope));
  }

  private static boolean pathExists(Object cell) {
    String text = Values.force(cell) instanceof NixString string ? string.toString() : "";
    boolean mustBeFolder = text.endsWith("/") || text.endsWith("/.");
    NixPath path = realise(cell);
    SourceTree files = Session.current().files();
    return mustBeFolder
        ? files.probe(files.resolve(path)) == Nar.FileType.DIRECTORY
        : files.probe(files.resolveParents(path)) != null;
  }

  private static NixString readFile(Object cell) {
    Session session = Session.current();
    NixPath path = session.files().resolve(realise(cell));
    byte[] contents = session.files().read(path);
    for (byte c : contents) {
      if (c == 0) {
        throw NixError.evaluation(
                "the contents of the file '" + path + "' cannot be represented as a Nix string")
            .hint("It has a zero byte. If it is text in UTF-16, save it as UTF-8.");
      }
    }
    StringContext context = null;
    Set<StorePath> references = session.objects().referencesAt(path);
    String text = references.isEmpty() ? "" : new String(contents, ISO_8859_1);
    for (StorePath reference : references) {
      if (text.contains(reference.hashPart())) {
        context = StringContext.union(context, new StringContext.Constant(reference));
      }
    }
    return new NixString(contents, context);
  }

  private static NixString readFileType(Object cell) {
    SourceTree files = Session.current().files();
    NixPath path = realise(cell);
    // Nix follows no link on the way here, unlike everywhere else.
    if (!files.resolveParents(path).equals(path)) {
      throw NixError.evaluation("a parent of path '" + path + "' is a symlink");
    }
    return typeName(files.type(path));
  }

  private static NixAttrs readDir(Object cell) {
    Session session = Session.current();
    SortedMap<Bytes, Nar.FileType> entries =
        session.files().list(session.files().resolve(realise(cell)));
    Symbol[] names = new Symbol[entries.size()];
    Object[] types = new Object[names.length];
    int slot = 0;
    for (Map.Entry<Bytes, Nar.FileType> entry : entries.entrySet()) {
      names[slot] = session.symbols().intern(entry.getKey().unsafeArray());
      types[slot++] = typeName(entry.getValue());
    }
    return new NixAttrs(Shape.of(names), types);
  }

  private static NixPath findFile(Object list, Object name) {
    Session session = Session.current();
    List<LookupPaths.Entry> entries = new ArrayList<>();
    for (Object cell : Values.list(list).cells()) {
      NixAttrs entry = Values.attrs(cell);
      Object prefix = entry.get(Names.PREFIX);
      String prefixText = prefix == null ? "" : Values.text(prefix);
      NixString path = Coercion.KEEP_PATHS.apply(Values.attr(entry, Names.PATH));
      session.realise(path.context());
      entries.add(new LookupPaths.Entry(prefixText, Bytes.unsafeWrap(path.bytes())));
    }
    return session.lookupPaths().find(entries, Values.text(name));
  }
}
