package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.nodes.RootNode;
import com.oracle.truffle.api.source.SourceSection;
import org.graupel.lang.source.Position;

/** The root of a hot {@link CodeUnit}: what Graal compiles and what tools see. */
final class NixRootNode extends RootNode {
  private final CompilationPolicy compilation;
  private final CodeUnit unit;
  @Child private InstrumentableBodyNode entry;

  NixRootNode(
      TruffleLanguage<?> language, CompilationPolicy compilation, CodeUnit unit, ExprNode body) {

    super(language);
    this.compilation = compilation;
    this.unit = unit;
    this.entry = new InstrumentableBodyNode.OfBody(unit.function, body);
  }

  @Override
  public Object execute(VirtualFrame frame) {
    return entry.execute(frame);
  }

  @Override
  public String getName() {
    return unit.name();
  }

  @Override
  public SourceSection getSourceSection() {
    return section(unit.position());
  }

  @TruffleBoundary
  SourceSection section(Position position) {
    return compilation.sources().section(position);
  }

  @Override
  public String toString() {
    return getName() + " at " + unit.position();
  }
}
