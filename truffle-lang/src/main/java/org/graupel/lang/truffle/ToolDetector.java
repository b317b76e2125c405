package org.graupel.lang.truffle;

import com.oracle.truffle.api.InstrumentInfo;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.debug.DebuggerTags;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.instrumentation.InstrumentableNode;
import com.oracle.truffle.api.instrumentation.StandardTags;
import com.oracle.truffle.api.instrumentation.Tag;
import com.oracle.truffle.api.nodes.RootNode;
import com.oracle.truffle.api.source.SourceSection;

/**
 * Finds out whether a tool watches a context. Truffle does not say, but wraps the nodes that a tool
 * wants. So this root has a node of each kind, which never runs.
 */
final class ToolDetector extends RootNode {
  private static final String SAMPLER = "com.oracle.truffle.tools.profiler.CPUSampler";

  private final SourceSection section;
  @Child private StatementCounter.Statement statement = new StatementCounter.Statement();
  @Child private StatementCounter.Statement other = new Other();

  private ToolDetector(TruffleLanguage<?> language, SourceSection section) {
    super(language);
    this.section = section;
  }

  /** A statement limit also watches statements, but unlike tools it sees internal ones too. */
  static boolean isWatched(
      TruffleLanguage<?> language, TruffleLanguage.Env env, StatementCounter counter) {
    if (env.getOptions().get(LanguageOptions.INSPECT) || isSampling(env)) {
      return true;
    }
    ToolDetector detector = new ToolDetector(language, counter.getSourceSection());
    detector.getCallTarget().call();
    return detector.other instanceof InstrumentableNode.WrapperNode
        || (detector.statement instanceof InstrumentableNode.WrapperNode
            && !counter.isWatchedOnceRun());
  }

  /** The sampler wraps no node. It is an optional artifact, so it is asked by reflection. */
  private static boolean isSampling(TruffleLanguage.Env env) {
    InstrumentInfo instrument = env.getInstruments().get("cpusampler");
    try {
      Class<?> type = instrument == null ? null : Class.forName(SAMPLER);
      Object sampler = type == null ? null : env.lookup(instrument, type);
      return type != null
          && sampler != null
          && (Boolean) type.getMethod("isCollecting").invoke(sampler);
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  @Override
  public Object execute(VirtualFrame frame) {
    return true;
  }

  @Override
  public SourceSection getSourceSection() {
    return section;
  }

  private static final class Other extends StatementCounter.Statement {
    @Override
    public boolean hasTag(Class<? extends Tag> tag) {
      return tag == StandardTags.RootTag.class
          || tag == StandardTags.CallTag.class
          || tag == StandardTags.ExpressionTag.class
          || tag == DebuggerTags.AlwaysHalt.class;
    }
  }
}
