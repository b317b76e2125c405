package org.graupel.lang.inspect;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.RootCallTarget;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.frame.Frame;
import com.oracle.truffle.api.frame.FrameDescriptor;
import com.oracle.truffle.api.frame.FrameSlotKind;
import com.oracle.truffle.api.frame.MaterializedFrame;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.nodes.Node;
import com.oracle.truffle.api.nodes.RootNode;
import com.oracle.truffle.api.source.SourceSection;
import java.util.Objects;
import java.util.Set;
import org.graupel.lang.compiler.CodeImage;
import org.graupel.lang.compiler.CodeReader;
import org.graupel.lang.compiler.DebugInfo;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.CompilationPolicy;
import org.graupel.lang.runtime.DebugFrame;
import org.graupel.lang.runtime.DebugState;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ExprNode;
import org.graupel.lang.runtime.TruffleSources;
import org.graupel.lang.syntax.Spans;
import org.jspecify.annotations.Nullable;

/** A function or thunk as a Truffle frame. Its one slot holds the {@link Activation}. */
public final class InspectedRoot extends RootNode {
  final CodeImage image;
  final DebugInfo.Unit unit;

  /** How many linked frames lie around the unit. */
  final int linkDepth;

  final ToolValue.Factory values;
  private final TruffleSources sources;
  @Child private ProbedNode body;

  private InspectedRoot(
      TruffleLanguage<?> language,
      TruffleSources sources,
      CodeImage image,
      DebugInfo.Unit unit,
      ExprNode code) {
    super(language, descriptor());
    this.image = image;
    this.unit = unit;
    this.linkDepth = new CodeReader(image, unit.offset()).header().linkDepth();
    this.values = new ToolValue.Factory(language);
    this.sources = sources;
    this.body =
        new ProbedNode(new DebugInfo.Probe(unit.span(), Set.of(DebugInfo.Role.ROOT), null), code);
  }

  private static FrameDescriptor descriptor() {
    FrameDescriptor.Builder builder = FrameDescriptor.newBuilder();
    builder.addSlot(FrameSlotKind.Object, null, null);
    return builder.build();
  }

  /** Loads the unit into Truffle, which tells the tools of it, and gives a node that calls it. */
  public static ExprNode load(CodeImage image, DebugInfo.Unit unit, ExprNode code) {
    EvalThread thread = EvalThread.current();
    CompilationPolicy policy = thread.compilation();
    TruffleLanguage<?> language = Objects.requireNonNull(policy.language());
    thread.beginDebugging();
    return new Entry(
        new InspectedRoot(language, policy.sources(), image, unit, code).getCallTarget());
  }

  private static final class Entry extends ExprNode {
    private final RootCallTarget target;

    Entry(RootCallTarget target) {
      this.target = target;
    }

    @Override
    public Object eval(Object[] frame, Captures captures) {
      DebugState state = EvalThread.current().beginDebugging();
      // Tools show this node as the place of the calling frame.
      Node location = state.innermost instanceof Activation caller ? caller.site : null;
      return target.call(location, frame, captures, state);
    }
  }

  @Override
  public Object execute(VirtualFrame frame) {
    return run(frame.materialize());
  }

  @TruffleBoundary(transferToInterpreterOnException = false)
  private Object run(MaterializedFrame frame) {
    Object[] arguments = frame.getArguments();
    DebugState state = (DebugState) arguments[2];
    Activation activation = new Activation(this, frame, (Captures) arguments[1], state.innermost);
    frame.setObject(0, activation);
    state.innermost = activation;
    try {
      return body.eval((Object[]) arguments[0], (Captures) arguments[1]);
    } finally {
      state.innermost = activation.caller();
    }
  }

  /** The running code of a frame that a tool has; null for a frame of another root. */
  public static @Nullable DebugFrame activationOf(@Nullable Frame frame) {
    return frame != null
            && frame.getFrameDescriptor().getNumberOfSlots() == 1
            && frame.getValue(0) instanceof Activation activation
        ? activation
        : null;
  }

  /** A value of the code in this frame, as tools may see it. */
  public static Object toolValue(DebugFrame frame, Object cell) {
    return ((Activation) frame).root.values.of(cell);
  }

  @Override
  public String getName() {
    return unit.name();
  }

  @Override
  public SourceSection getSourceSection() {
    return section(unit.span());
  }

  @TruffleBoundary
  SourceSection section(Spans.Span span) {
    return sources.section(image.file(), span.start(), span.end());
  }

  @Override
  public String toString() {
    return getName();
  }
}
