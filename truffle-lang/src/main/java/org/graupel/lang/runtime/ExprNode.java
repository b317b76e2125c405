package org.graupel.lang.runtime;

import com.oracle.truffle.api.nodes.Node;
import com.oracle.truffle.api.nodes.NodeUtil;
import com.oracle.truffle.api.source.SourceSection;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/**
 * An executable expression.
 *
 * <p>Most Nix code runs once or twice, so a tree starts <em>cold</em>: no root, no Truffle frame,
 * no profiles. When its {@link CodeUnit} turns hot, a copy is {@linkplain #warm warmed} and put
 * under a call target.
 */
public abstract class ExprNode extends Node {
  /**
   * The value, never a thunk.
   *
   * @param frame the variables that the running function or thunk has bound
   * @param captures that function or thunk, which holds the variables from around it
   */
  public abstract Object eval(Object[] frame, Captures captures);

  /** Adds the profiles and inline caches that partial evaluation needs. */
  protected void warm() {}

  /** Where the source has it, if this node can fail or call. */
  public @Nullable Position position() {
    return null;
  }

  @Override
  public final @Nullable SourceSection getSourceSection() {
    Position position = position();
    return position != null && getRootNode() instanceof NixRootNode root
        ? root.section(position)
        : null;
  }

  /** A warmed copy of this tree. */
  public final ExprNode warmCopy() {
    ExprNode copy = NodeUtil.cloneNode(this);
    NodeUtil.findAllNodeInstances(copy, ExprNode.class).forEach(ExprNode::warm);
    return copy;
  }
}
