package org.graupel.lang.runtime;

import org.graupel.lang.syntax.Signature;
import org.graupel.lang.value.NixAttrs;
import org.jspecify.annotations.Nullable;

/** A function written in Nix, with the variables that it captured. */
public final class Closure extends Captures implements NixFunction {
  private final FunctionTemplate template;

  public Closure(FunctionTemplate template, @Nullable Object first, @Nullable Object second) {
    super(first, second);
    this.template = template;
  }

  public FunctionTemplate template() {
    return template;
  }

  @Override
  public Captures lasting() {
    return this;
  }

  @Override
  public int arity() {
    return template.arity();
  }

  @Override
  public Signature signature() {
    return template.signature(0);
  }

  @Override
  public NixAttrs formals() {
    return arity() == 1 ? template.formals() : NixAttrs.EMPTY;
  }
}
