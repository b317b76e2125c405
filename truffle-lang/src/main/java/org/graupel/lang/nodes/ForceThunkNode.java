package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives;
import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.nodes.Node;
import org.graupel.lang.runtime.CodeUnit;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.Thunk;
import org.jspecify.annotations.Nullable;

/**
 * An inline cache on a thunk's code. Once Graal inlines the code, the thunk itself often vanishes.
 */
final class ForceThunkNode extends Node {
  @Child private @Nullable CachedCallNode only;
  @CompilationFinal private boolean varies;

  Object compute(Thunk thunk) {
    CachedCallNode known = only;
    EvalThread thread = EvalThread.current();
    if (known != null && known.body == thunk.code() && !thread.isSharingThunks()) {
      return thunk.computeWith(thread, known.body, known.call);
    }
    if (!varies) {
      CompilerDirectives.transferToInterpreterAndInvalidate();
      CachedCallNode first =
          known == null && thunk.code() instanceof CodeUnit body ? CachedCallNode.to(body) : null;
      only = first == null ? null : insert(first);
      varies = first == null;
    }
    return thunk.compute();
  }
}
