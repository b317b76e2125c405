package org.graupel.lang.nodes;

import com.oracle.truffle.api.CallTarget;
import com.oracle.truffle.api.nodes.DirectCallNode;
import com.oracle.truffle.api.nodes.Node;
import org.graupel.lang.runtime.CodeUnit;
import org.jspecify.annotations.Nullable;

/** A call of one known body, which Graal may inline. */
final class CachedCallNode extends Node {
  final CodeUnit body;
  @Child DirectCallNode call;

  private CachedCallNode(CodeUnit body, CallTarget target) {
    this.body = body;
    this.call = DirectCallNode.create(target);
  }

  /** Null if the body is not to have a call target. */
  static @Nullable CachedCallNode to(CodeUnit body) {
    CallTarget target = body.target();
    return target == null ? null : new CachedCallNode(body, target);
  }
}
