package org.graupel.lang.truffle;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.nodes.RootNode;
import com.oracle.truffle.api.source.Source;
import com.oracle.truffle.api.source.SourceSection;
import java.util.List;

/** A source that a context has parsed. */
public final class SourceRoot extends RootNode {
  private final TruffleLanguage<?> language;
  private final NixContext context;
  private final Source source;
  private final List<String> argumentNames;
  private final StatementCounter statements;

  public SourceRoot(
      TruffleLanguage<?> language, NixContext context, Source source, List<String> argumentNames) {
    super(language);
    this.context = context;
    this.source = source;
    this.argumentNames = argumentNames;
    this.statements = new StatementCounter(language, source.createSection(0, source.getLength()));
    this.language = language;
    context.checkSyntax(source);
  }

  @Override
  public Object execute(VirtualFrame frame) {
    return run(frame.getArguments());
  }

  @TruffleBoundary
  private Object run(Object[] arguments) {
    context.conversation().countWith(statements);
    if (!context.isInspected() && ToolDetector.isWatched(language, context.env(), statements)) {
      context.inspect();
    }
    return context.evaluate(source, argumentNames, arguments);
  }

  @Override
  public SourceSection getSourceSection() {
    return statements.getSourceSection();
  }

  @Override
  public boolean isInternal() {
    return true;
  }

  @Override
  public String getName() {
    return source.getName();
  }
}
