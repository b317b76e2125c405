package org.graupel.api;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.runtime.DebugFrame;
import org.graupel.lang.runtime.Debugger;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Symbol;
import org.graupel.store.Bytes;
import org.graupel.store.internal.settings.NixSettings;
import org.jspecify.annotations.Nullable;

/**
 * An evaluation that waits for its {@linkplain Configuration.Builder#debugger debugger}. Not
 * thread-safe: it and its values may be used only on the thread that calls the debugger, until that
 * call returns.
 */
public final class Suspension {
  private final @Nullable NixError error;
  private final List<Frame> frames = new ArrayList<>();
  private boolean stepping;

  private Suspension(@Nullable NixError error, DebugFrame innermost) {
    this.error = error;
    Evaluation evaluation = (Evaluation) EvalState.current().owner();
    for (DebugFrame frame = innermost; frame != null; frame = frame.caller()) {
      frames.add(new Frame(evaluation, frame));
    }
  }

  static Debugger debuggerOf(Consumer<Suspension> handler, NixSettings settings) {
    boolean onTrace = settings.flag("debugger-on-trace", false);
    boolean onWarning = onTrace || settings.flag("debugger-on-warn", false);
    boolean inTry = !settings.flag("ignore-try", false);
    return (reason, error, innermost) -> {
      boolean stops =
          switch (reason) {
            case ERROR, BREAK, STEP -> true;
            case ERROR_IN_TRY -> inTry;
            case TRACE -> onTrace;
            case WARNING -> onWarning;
          };
      if (!stops) {
        return false;
      }
      Suspension suspension = new Suspension(error, innermost);
      handler.accept(suspension);
      return suspension.stepping;
    };
  }

  /**
   * The error that has just arisen, and is thrown on afterwards. It is empty at a break or step.
   */
  public Optional<NixException> error() {
    return Optional.ofNullable(error).map(found -> NixException.of(found.copy()));
  }

  /** The running functions and thunks, the innermost first. There is at least one. */
  public List<Frame> frames() {
    return Collections.unmodifiableList(frames);
  }

  /** Makes the evaluation stop again at the next body of a function, thunk or branch. */
  public void step() {
    stepping = true;
  }

  /** A running function or thunk. */
  public static final class Frame {
    private final Evaluation evaluation;
    private final DebugFrame frame;

    private Frame(Evaluation evaluation, DebugFrame frame) {
      this.evaluation = evaluation;
      this.frame = frame;
    }

    /** The name that the function or thunk is bound to, or that of the file. */
    public String name() {
      return frame.name();
    }

    /** The expression that it is evaluating. */
    public NixException.Position position() {
      org.graupel.lang.source.Position place = frame.position();
      return new NixException.Position(place.file().name(), place.line(), place.column());
    }

    /**
     * Its variables, still lazy, grouped by the function that declares them, the innermost first.
     */
    public List<Map<String, Value>> scopes() {
      List<Map<String, Value>> scopes = new ArrayList<>();
      for (Map<Symbol, Object> cells : frame.scopes()) {
        Map<String, Value> variables = new LinkedHashMap<>();
        cells.forEach(
            (name, cell) ->
                variables.put(
                    Bytes.unsafeWrap(name.bytes()).toText(), new Value(evaluation, cell)));
        scopes.add(Collections.unmodifiableMap(variables));
      }
      return Collections.unmodifiableList(scopes);
    }

    /** The sets of the {@code with}s around it that have been evaluated, the innermost first. */
    public List<Value> withSets() {
      return frame.withSets().stream()
          .filter(cell -> Values.known(cell) instanceof NixAttrs)
          .map(cell -> new Value(evaluation, cell))
          .toList();
    }

    /**
     * Parses an expression that sees this frame's variables and these further ones. Its value is
     * lazy.
     *
     * @throws NixException if the text is not Nix, or names a variable that is not in scope
     */
    public Value expression(String text, Map<String, ?> variables) {
      return evaluation.run(
          () ->
              new Value(
                  evaluation,
                  evaluation.state().loader().textIn(frame, text, evaluation.toSet(variables))));
    }
  }
}
