package org.graupel.lang.translate;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.lang.compiler.CodeImage;
import org.graupel.lang.compiler.CodeReader;
import org.graupel.lang.compiler.DebugInfo;
import org.graupel.lang.compiler.GlobalScope;
import org.graupel.lang.compiler.UnitHeader;
import org.graupel.lang.inspect.InspectedRoot;
import org.graupel.lang.runtime.Closure;
import org.graupel.lang.runtime.CodeUnit;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Signature;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** A compiled source in an engine. It gives each of its units nodes when that first runs. */
public final class LoadedSource implements CodeUnit.Source {
  final CodeImage image;
  final GlobalScope globals;

  private final CodeUnit root;

  /** For tools, the nodes that call each unit's Truffle root, by its offset. Otherwise empty. */
  private final Map<Integer, ExprNode> inspected;

  public LoadedSource(CodeImage image, GlobalScope globals) {
    this.image = image;
    this.globals = globals;
    this.root = CodeUnit.ofThunk(this, image.root());
    DebugInfo debug = image.debugInfo();
    this.inspected = debug == null ? Map.of() : loadAll(debug);
  }

  /**
   * A debugger moves a breakpoint to the nearest statement that it knows, so it must know them all.
   */
  private Map<Integer, ExprNode> loadAll(DebugInfo debug) {
    Map<Integer, ExprNode> entries = new HashMap<>();
    for (DebugInfo.Unit unit : debug.units()) {
      boolean isThunk = new CodeReader(image, unit.offset()).header().arity() == 0;
      entries.put(unit.offset(), InspectedRoot.load(image, unit, nodes(unit.offset(), isThunk)));
    }
    return entries;
  }

  public CodeImage image() {
    return image;
  }

  /** The cell of the whole source's value, given the values of the global variables. */
  public Thunk cell(Object[] rootFrame) {
    return new Thunk(root, rootFrame, null);
  }

  /** The value of the whole source. */
  public Object evaluate(Object[] rootFrame) {
    return root.run(CodeUnit.NO_FRAME, cell(rootFrame));
  }

  /**
   * The value of a source that is a function and uses no global variable. It needs no evaluation.
   */
  public Closure function() {
    return (Closure) build(image.root(), true).eval(CodeUnit.NO_FRAME, cell(CodeUnit.NO_FRAME));
  }

  @Override
  public ExprNode build(int unit, boolean asThunk) {
    ExprNode entry = inspected.isEmpty() ? null : inspected.get(unit);
    boolean makesClosure =
        entry != null && asThunk && new CodeReader(image, unit).header().arity() > 0;
    return entry == null || makesClosure ? nodes(unit, asThunk) : entry;
  }

  private ExprNode nodes(int unit, boolean asThunk) {
    CodeReader in = new CodeReader(image, unit);
    return new NodeBuilder(new OperandReader(this, unit, in.header(), !asThunk, in)).unit(asThunk);
  }

  @Override
  public @Nullable ExprNode buildInline(int unit, int outer) {
    CodeReader in = new CodeReader(image, unit);
    UnitHeader running = new CodeReader(image, outer).header();
    return in.header().frameSize() > 0 || !inspected.isEmpty()
        ? null
        : new NodeBuilder(new OperandReader(this, outer, running, running.arity() > 0, in))
            .expression();
  }

  @Override
  public Position position(int unit) {
    return new Position(image.file(), new CodeReader(image, unit).header().sourceOffset());
  }

  @Override
  public Signature signature(int unit, int argument) {
    return readSignature(new CodeReader(image, unit), argument);
  }

  /** Reads all that a function has before the defaults of its pattern. */
  static Signature readSignature(CodeReader in, int argument) {
    Symbol name = in.optionalName();
    int offset = 0;
    Symbol parameter = null;
    for (int i = 0; i <= argument; i++) {
      offset = in.sourceOffset();
      parameter = in.optionalName();
    }
    int count = argument == in.header().arity() - 1 ? in.number() - 1 : -1;
    Signature.Pattern pattern = null;
    if (count >= 0) {
      boolean ellipsis = in.flag();
      List<Signature.Formal> formals = new ArrayList<>(count);
      for (int i = 0; i < count; i++) {
        Symbol formal = in.name();
        formals.add(new Signature.Formal(in.position(), formal, in.flag()));
      }
      pattern = new Signature.Pattern(formals, ellipsis);
    }
    return new Signature(in.position(offset), name, parameter, pattern);
  }
}
