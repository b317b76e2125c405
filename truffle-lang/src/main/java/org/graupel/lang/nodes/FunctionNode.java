package org.graupel.lang.nodes;

import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.FunctionTemplate;

/** A function literal. */
public final class FunctionNode extends ExprNode {
  private final FunctionTemplate template;
  private final CapturePlan plan;

  public FunctionNode(FunctionTemplate template, CapturePlan plan) {
    this.template = template;
    this.plan = plan;
  }

  @Override
  public Object eval(Object[] frame, Captures captures) {
    return plan.closure(template, frame, captures);
  }
}
