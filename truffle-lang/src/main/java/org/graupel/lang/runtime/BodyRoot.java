package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.nodes.RootNode;
import com.oracle.truffle.api.source.SourceSection;
import org.graupel.lang.source.Position;

/** The root of a hot {@link Body}: what Graal compiles and what tools see. */
final class BodyRoot extends RootNode {
  private final Tiering tiering;
  private final Body.Recipe recipe;
  @Child private EntryNode entry;

  BodyRoot(
      TruffleLanguage<?> language,
      Tiering tiering,
      Body.Recipe recipe,
      boolean isFunction,
      ExprNode body) {
    super(language);
    this.tiering = tiering;
    this.recipe = recipe;
    this.entry = new EntryNode.OfBody(isFunction, body);
  }

  @Override
  public Object execute(VirtualFrame frame) {
    return entry.execute(frame);
  }

  @Override
  public String getName() {
    return recipe.name();
  }

  @Override
  public SourceSection getSourceSection() {
    return section(recipe.position());
  }

  @TruffleBoundary
  SourceSection section(Position position) {
    return tiering.sources().section(position);
  }

  @Override
  public String toString() {
    return getName() + " at " + recipe.position();
  }
}
