package org.graupel.lang.nodes;

import static java.util.Objects.requireNonNull;

import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;

/**
 * The start of a unit that needs a frame of its own, or whose frame is linked to the one around.
 */
public final class FrameNode extends ExprNode {
  /** 0 for a function, whose caller makes the frame. */
  private final int newSize;

  /** The slot for the outer linked frame, or -1. */
  private final int linkSlot;

  @Child private ExprNode body;

  public FrameNode(int newSize, int linkSlot, ExprNode body) {
    this.newSize = newSize;
    this.linkSlot = linkSlot;
    this.body = body;
  }

  @Override
  public Object eval(Object[] given, Captures captures) {
    Object[] frame = newSize == 0 ? given : new Object[newSize];
    if (linkSlot >= 0) {
      frame[linkSlot] = requireNonNull(captures.first);
    }
    return body.eval(frame, captures);
  }
}
