package org.graupel.lang.runtime;

import static java.util.Objects.requireNonNull;

import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import org.graupel.lang.source.NixError;
import org.jspecify.annotations.Nullable;

/** What a thunk runs: code from a source, or one of the few kinds that are written in Java. */
public abstract sealed class ThunkCode
    permits CodeUnit,
        ThunkCode.Apply,
        ThunkCode.ApplyTwo,
        ThunkCode.Supply,
        ThunkCode.Combine,
        ThunkCode.LookUp,
        ThunkCode.Rethrow,
        ThunkCode.Owned,
        ThunkCode.Claim {

  /** Computes the value of a thunk that has this code. */
  abstract Object run(Thunk thunk);

  /** Calls the thunk's first capture with its second. */
  static final class Apply extends ThunkCode {
    static final Apply INSTANCE = new Apply();

    @Override
    Object run(Thunk thunk) {
      return Calls.call(Values.force(requireNonNull(thunk.first)), requireNonNull(thunk.second));
    }
  }

  /** Calls one function with the thunk's two captures. All thunks of a mapped set share it. */
  public static final class ApplyTwo extends ThunkCode {
    private final Object function;

    public ApplyTwo(Object functionCell) {
      this.function = functionCell;
    }

    @Override
    Object run(Thunk thunk) {
      return Calls.call(
          Values.force(function), requireNonNull(thunk.first), requireNonNull(thunk.second));
    }
  }

  /** Asks the supplier that is the thunk's first capture. */
  static final class Supply extends ThunkCode {
    static final Supply INSTANCE = new Supply();

    @Override
    Object run(Thunk thunk) {
      return Values.force(((Supplier<?>) requireNonNull(thunk.first)).get());
    }
  }

  /**
   * Computes a cell from the thunk's two captures. Unlike a supplier, it needs no object per thunk.
   */
  public static final class Combine extends ThunkCode {
    private final BinaryOperator<Object> code;

    public Combine(BinaryOperator<Object> code) {
      this.code = code;
    }

    @Override
    Object run(Thunk thunk) {
      return Values.force(code.apply(requireNonNull(thunk.first), requireNonNull(thunk.second)));
    }
  }

  /**
   * Finds a value that Nix would have at once, given the thunk's two captures. It is put off only
   * because it takes a system call. It cannot fail, and whoever {@linkplain Values#known looks} at
   * the cell gets the value.
   */
  public static final class LookUp extends ThunkCode {
    private final BinaryOperator<Object> code;

    public LookUp(BinaryOperator<Object> code) {
      this.code = code;
    }

    @Override
    Object run(Thunk thunk) {
      return code.apply(requireNonNull(thunk.first), requireNonNull(thunk.second));
    }

    /** The value, without claiming the thunk; null if another thread has just forced it. */
    @Nullable Object look(Thunk thunk) {
      Object first = thunk.first;
      Object second = thunk.second;
      return first == null || second == null ? null : code.apply(first, second);
    }
  }

  /** Fails as the thunk's own code did. */
  static final class Rethrow extends ThunkCode {
    private final NixError error;

    Rethrow(NixError error) {
      this.error = error;
    }

    @Override
    Object run(Thunk thunk) {
      throw error.copy();
    }
  }

  /** The code of a thunk that a fork has made, and which so dies with that fork. */
  static final class Owned extends ThunkCode {
    final ThunkCode code;
    final EvalContext fork;

    Owned(ThunkCode code, EvalContext fork) {
      this.code = code;
      this.fork = fork;
    }

    @Override
    Object run(Thunk thunk) {
      return code.run(thunk);
    }
  }

  /** Stands in place of the code while a thread runs it that shares its thunks. */
  static final class Claim extends ThunkCode {
    final EvalThread owner;

    Claim(EvalThread owner) {
      this.owner = owner;
    }

    @Override
    Object run(Thunk thunk) {
      throw new IllegalStateException("a claim is no code");
    }
  }
}
