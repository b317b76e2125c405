package org.graupel.lang.eval;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.graupel.lang.io.EvalIO;
import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.runtime.DebugFrame;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ParallelEvaluator;
import org.graupel.lang.runtime.SymbolOrder;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.translate.LoadedSource;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.Symbol;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.jspecify.annotations.Nullable;

/** Turns files and texts into values. A file is evaluated once in an evaluation. */
public final class FileLoader {
  private static final byte[] DEFAULT_NIX = "default.nix".getBytes(UTF_8);

  private final SourceAccessor files;
  private final SymbolOrder symbolOrder;
  private final Diagnostics diagnostics;

  /** The extra variables that a file is imported with; null for nearly all. */
  private final Function<NixPath, @Nullable NixAttrs> specialScopes;

  private final @Nullable FileLoader parent;
  private final ProgramCache programs;
  private final Object[] rootFrame;
  private final Map<NixPath, Thunk> imported = new ConcurrentHashMap<>();

  FileLoader(
      SourceAccessor files,
      ProgramCache programs,
      SymbolOrder symbolOrder,
      Diagnostics diagnostics,
      Object[] rootFrame,
      Function<NixPath, @Nullable NixAttrs> specialScopes,
      @Nullable FileLoader parent) {
    this.parent = parent;
    this.files = files;
    this.symbolOrder = symbolOrder;
    this.diagnostics = diagnostics;
    this.specialScopes = specialScopes;
    this.programs = programs;
    this.rootFrame = rootFrame;
  }

  /** The value of a file, or of a folder's {@code default.nix}. */
  public Object file(NixPath path) {
    Thunk value = known(path);
    if (value == null) {
      NixPath file = locate(path);
      value = known(file);
      if (value == null) {
        Thunk fresh = Thunk.of(() -> evaluate(file));
        value = Objects.requireNonNullElse(imported.putIfAbsent(file, fresh), fresh);
      }
      imported.put(path, value);
    }
    return Values.force(value);
  }

  private @Nullable Thunk known(NixPath path) {
    Thunk value = imported.get(path);
    return value != null || parent == null ? value : parent.known(path);
  }

  /** The values of the global variables, which forks share. */
  Object[] rootFrame() {
    return rootFrame;
  }

  /** The same with more variables in scope, evaluated anew each time. */
  public Object file(NixPath path, NixAttrs scope) {
    return run(load(locate(path), List.of(scope.names())), extended(scope));
  }

  /** Parses a source now, and returns the cell of its value. */
  public Thunk text(SourceFile source, NixPath folder, NixAttrs scope) {
    return compile(source, folder, List.of(scope.names())).cell(extended(scope));
  }

  /** Like {@link #text}, for an expression that also sees the variables of a frame. */
  public Thunk textIn(DebugFrame frame, String text, NixAttrs more) {
    Map<Symbol, Object> variables = new HashMap<>();
    frame.scopes().reversed().forEach(variables::putAll);
    for (Symbol name : more.names()) {
      variables.put(name, Objects.requireNonNull(more.get(name)));
    }
    StringBuilder source = new StringBuilder();
    for (Object set : frame.withSets().reversed()) {
      String name = "__with" + variables.size();
      variables.put(EvalThread.current().context().symbols().intern(name), set);
      source.append("with ").append(name).append("; ");
    }
    AttrsBuilder scope = new AttrsBuilder();
    variables.forEach(scope::add);
    return text(
        SourceFile.ofText("«string»", Bytes.utf8(source + text).unsafeArray()),
        frame.folder(),
        scope.build());
  }

  /** Parses a file now, and returns the cell of its value. */
  public Thunk entry(NixPath path) {
    NixPath file = locate(path);
    return load(file, List.of()).cell(rootFrame);
  }

  public Expr parse(NixPath path) {
    NixPath file = locate(path);
    load(file, List.of());
    return programs.parse(read(file), file.parent()).root();
  }

  /** Compiled code keeps no syntax tree, so the source is checked and then parsed again. */
  public Expr parse(SourceFile source, NixPath folder) {
    compile(source, folder, List.of());
    return programs.parse(source, folder).root();
  }

  /** Throws if the source does not parse. */
  public void checkSyntax(SourceFile source, NixPath folder) {
    var _ = programs.parse(source, folder);
  }

  private Object evaluate(NixPath file) {
    NixAttrs scope = specialScopes.apply(file);
    return scope != null ? file(file, scope) : run(load(file, List.of()), rootFrame);
  }

  private Object[] extended(NixAttrs scope) {
    Object[] frame = Arrays.copyOf(rootFrame, rootFrame.length + scope.size());
    System.arraycopy(scope.cells(), 0, frame, rootFrame.length, scope.size());
    return frame;
  }

  private static Object run(LoadedSource code, Object[] frame) {
    try {
      return code.evaluate(frame);
    } catch (NixError e) {
      throw e.trace(null, "while evaluating the file '{}'", code.image().file().name());
    }
  }

  /**
   * A link to a file is followed, so that relative paths start beside its target; a parent's is
   * not.
   */
  private NixPath locate(NixPath path) {
    NixPath file = path;
    for (int links = 0; ; links++) {
      NixPath real = files.resolveParents(file);
      Nar.FileType type = files.type(real);
      if (type != Nar.FileType.SYMLINK) {
        return type == Nar.FileType.DIRECTORY ? file.resolve(DEFAULT_NIX) : file;
      } else if (links == SourceAccessor.MAX_LINKS) {
        throw NixError.evaluation(
            "too many symbolic links encountered while traversing the path '" + path + "'");
      }
      file = file.parent().resolve(files.readLink(real));
    }
  }

  private LoadedSource load(NixPath file, List<Symbol> extra) {
    return meet(codeOf(file, extra));
  }

  private LoadedSource codeOf(NixPath file, List<Symbol> extra) {
    EvalIO.Version version = files.version(files.resolve(file));
    return version == null || forTools()
        ? programs.get(read(file), file.parent(), extra, forTools())
        : programs.get(file, version, () -> read(file), extra);
  }

  private SourceFile read(NixPath file) {
    return SourceFile.ofFile(file.toString(), file.bytes(), files.read(files.resolve(file)));
  }

  private LoadedSource compile(SourceFile source, NixPath folder, List<Symbol> extra) {
    return meet(programs.get(source, folder, extra, forTools()));
  }

  private static boolean forTools() {
    return EvalThread.current().compilation().isInspecting();
  }

  /** Does for this evaluation what parsing the source would have done. */
  private LoadedSource meet(LoadedSource code) {
    symbolOrder.meet(code.image().writtenNames());
    for (String warning : code.image().warnings()) {
      diagnostics.warn(warning);
    }
    if (ParallelEvaluator.hasSpareCores()) {
      code.image().likelyPaths().forEach(path -> ParallelEvaluator.suggest(() -> prepare(path)));
    }
    return code;
  }

  /** Parses or hashes a file that a source names. This has no effect but to save time later. */
  private void prepare(NixPath path) {
    NixPath file = locate(path);
    NixPath real = files.resolve(file);
    if (imported.containsKey(path) || files.probe(real) != Nar.FileType.REGULAR) {
      return;
    }
    if (file.endsWith(".nix")) {
      codeOf(file, List.of());
    } else if (file.endsWith(".patch") || file.endsWith(".sh") || file.endsWith(".diff")) {
      files.hashAhead(real);
    }
  }
}
