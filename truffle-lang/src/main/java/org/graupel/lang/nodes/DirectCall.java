package org.graupel.lang.nodes;

import com.oracle.truffle.api.CallTarget;
import com.oracle.truffle.api.nodes.DirectCallNode;
import com.oracle.truffle.api.nodes.Node;
import org.graupel.lang.runtime.Body;
import org.jspecify.annotations.Nullable;

/** A call of one known body, which Graal may inline. */
final class DirectCall extends Node {
  final Body body;
  @Child DirectCallNode call;

  private DirectCall(Body body, CallTarget target) {
    this.body = body;
    this.call = DirectCallNode.create(target);
  }

  /** Null if the body is not to have a call target. */
  static @Nullable DirectCall to(Body body) {
    CallTarget target = body.target();
    return target == null ? null : new DirectCall(body, target);
  }
}
