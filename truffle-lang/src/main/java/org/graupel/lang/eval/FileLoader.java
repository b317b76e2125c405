package org.graupel.lang.eval;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.runtime.ParallelEvaluator;
import org.graupel.lang.runtime.SymbolOrder;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.Symbol;
import org.graupel.store.Nar;
import org.jspecify.annotations.Nullable;

/** Turns files and texts into values. A file is evaluated once in an evaluation. */
public final class FileLoader {
  private static final byte[] DEFAULT_NIX = "default.nix".getBytes(UTF_8);

  /** A file with more is an index, most of whose entries are never used. */
  private static final int MAX_PATHS_AHEAD = 64;

  private final SourceAccessor files;
  private final SymbolOrder nameOrder;
  private final Diagnostics diagnostics;

  /** The extra variables that a file is imported with; null for nearly all. */
  private final Function<NixPath, @Nullable NixAttrs> specialScopes;

  private final ProgramCache programs;
  private final Object[] rootEnvironment;
  private final Map<NixPath, Thunk> imported = new ConcurrentHashMap<>();

  FileLoader(
      SourceAccessor files,
      ProgramCache programs,
      SymbolOrder nameOrder,
      Diagnostics diagnostics,
      Object[] rootEnvironment,
      Function<NixPath, @Nullable NixAttrs> specialScopes) {
    this.files = files;
    this.nameOrder = nameOrder;
    this.diagnostics = diagnostics;
    this.specialScopes = specialScopes;
    this.programs = programs;
    this.rootEnvironment = rootEnvironment;
  }

  /** The value of a file, or of a folder's {@code default.nix}. */
  public Object file(NixPath path) {
    Thunk value = imported.get(path);
    if (value == null) {
      NixPath file = locate(path);
      Thunk fresh = Thunk.of(() -> evaluate(file));
      value = Objects.requireNonNullElse(imported.putIfAbsent(file, fresh), fresh);
      imported.put(path, value);
    }
    return Values.force(value);
  }

  /** The same with more variables in scope, evaluated anew each time. */
  public Object file(NixPath path, NixAttrs scope) {
    return run(load(locate(path), List.of(scope.names())), extended(scope));
  }

  /** Parses a source now, and returns the cell of its value. */
  public Thunk text(SourceFile source, NixPath folder, NixAttrs scope) {
    return new Thunk(compile(source, folder, List.of(scope.names())).body(), extended(scope));
  }

  /** Parses a file now, and returns the cell of its value. */
  public Thunk entry(NixPath path) {
    NixPath file = locate(path);
    return new Thunk(load(file, List.of()).body(), rootEnvironment.clone());
  }

  public Expr parse(NixPath path) {
    return load(locate(path), List.of()).program().root();
  }

  public Expr parse(SourceFile source, NixPath folder) {
    return compile(source, folder, List.of()).program().root();
  }

  private Object evaluate(NixPath file) {
    NixAttrs scope = specialScopes.apply(file);
    return scope != null ? file(file, scope) : run(load(file, List.of()), rootEnvironment);
  }

  private Object[] extended(NixAttrs scope) {
    Object[] env = Arrays.copyOf(rootEnvironment, rootEnvironment.length + scope.size());
    System.arraycopy(scope.cells(), 0, env, rootEnvironment.length, scope.size());
    return env;
  }

  private static Object run(ProgramCache.Code code, Object[] env) {
    try {
      return code.body().run(env);
    } catch (NixError e) {
      throw e.trace(null, "while evaluating the file '{}'", code.program().file().name());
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

  private ProgramCache.Code load(NixPath file, List<Symbol> extra) {
    byte[] text = files.read(files.resolve(file));
    return compile(SourceFile.ofFile(file.toString(), file.bytes(), text), file.parent(), extra);
  }

  private ProgramCache.Code compile(SourceFile source, NixPath folder, List<Symbol> extra) {
    ProgramCache.Code code = programs.get(source, folder, extra);
    nameOrder.meet(code.program().names());
    for (String warning : code.program().warnings()) {
      diagnostics.warn(warning);
    }
    if (ParallelEvaluator.hasSpareCores() && code.program().paths().size() <= MAX_PATHS_AHEAD) {
      code.program().paths().forEach(path -> ParallelEvaluator.suggest(() -> prepare(path)));
    }
    return code;
  }

  /** Parses or hashes a file that a source names. Only the time that this saves can be seen. */
  private void prepare(NixPath path) {
    NixPath file = locate(path);
    NixPath real = files.resolve(file);
    if (imported.containsKey(path) || files.probe(real) != Nar.FileType.REGULAR) {
      return;
    }
    if (file.endsWith(".nix")) {
      programs.get(
          SourceFile.ofFile(file.toString(), file.bytes(), files.read(real)),
          file.parent(),
          List.of());
    } else if (file.endsWith(".patch") || file.endsWith(".sh") || file.endsWith(".diff")) {
      files.hashAhead(real);
    }
  }
}
