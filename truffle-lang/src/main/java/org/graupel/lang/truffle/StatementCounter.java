package org.graupel.lang.truffle;

import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.instrumentation.GenerateWrapper;
import com.oracle.truffle.api.instrumentation.InstrumentableNode;
import com.oracle.truffle.api.instrumentation.ProbeNode;
import com.oracle.truffle.api.instrumentation.StandardTags;
import com.oracle.truffle.api.instrumentation.Tag;
import com.oracle.truffle.api.nodes.Node;
import com.oracle.truffle.api.nodes.RootNode;
import com.oracle.truffle.api.source.SourceSection;

/**
 * Replays Nix's function calls as statements on the context's own thread, where a statement limit
 * can count them.
 */
final class StatementCounter extends RootNode {
  private final SourceSection section;
  @Child private Statement statement = new Statement();

  StatementCounter(TruffleLanguage<?> language, SourceSection section) {
    super(language);
    this.section = section;
  }

  /** Whether an instrument has attached, as it does at the first run. */
  boolean isWatched() {
    return statement instanceof InstrumentableNode.WrapperNode;
  }

  boolean isWatchedOnceRun() {
    getCallTarget().call(false);
    return isWatched();
  }

  @Override
  public boolean isInternal() {
    return true;
  }

  boolean run(int count) {
    for (int i = 0; i < count; i++) {
      getCallTarget().call(true);
    }
    return true;
  }

  @Override
  public Object execute(VirtualFrame frame) {
    if ((Boolean) frame.getArguments()[0]) {
      statement.execute(frame);
    }
    return true;
  }

  @Override
  public SourceSection getSourceSection() {
    return section;
  }

  @GenerateWrapper
  static class Statement extends Node implements InstrumentableNode {
    void execute(VirtualFrame frame) {}

    @Override
    public boolean isInstrumentable() {
      return true;
    }

    @Override
    public WrapperNode createWrapper(ProbeNode probe) {
      return new StatementWrapper(this, probe);
    }

    @Override
    public boolean hasTag(Class<? extends Tag> tag) {
      return tag == StandardTags.StatementTag.class;
    }

    @Override
    public SourceSection getSourceSection() {
      return getRootNode().getSourceSection();
    }
  }
}
