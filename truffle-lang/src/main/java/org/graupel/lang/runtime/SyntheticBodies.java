package org.graupel.lang.runtime;

import java.util.function.Supplier;
import org.graupel.lang.source.NixError;

/** The code of thunks that no source text stands for. */
final class SyntheticBodies {
  /** Runs in {@code [supplier]}. */
  static final CodeUnit SUPPLY =
      CodeUnit.fixed(
          new ExprNode() {
            @Override
            public Object eval(Object[] env) {
              return Values.force(((Supplier<?>) env[0]).get());
            }
          });

  /** Runs in {@code [function, argument]} or {@code [function, first, second]}. */
  static final CodeUnit APPLY =
      CodeUnit.fixed(
          new ExprNode() {
            @Override
            public Object eval(Object[] env) {
              Object function = Values.force(env[0]);
              return env.length == 2
                  ? Calls.call(function, env[1])
                  : Calls.call(function, env[1], env[2]);
            }
          });

  private SyntheticBodies() {}

  /** Runs in the environment of a call that is yet to be made. */
  static CodeUnit entering(FunctionTemplate lambda) {
    return CodeUnit.fixed(
        new ExprNode() {
          @Override
          public Object eval(Object[] env) {
            return lambda.enter(env, null);
          }
        });
  }

  static CodeUnit failing(NixError error) {
    return CodeUnit.fixed(
        new ExprNode() {
          @Override
          public Object eval(Object[] env) {
            throw error.copy();
          }
        });
  }
}
