package org.graupel.lang.nodes;

import com.oracle.truffle.api.CompilerDirectives;
import com.oracle.truffle.api.CompilerDirectives.CompilationFinal;
import com.oracle.truffle.api.nodes.Node;
import org.graupel.lang.runtime.Body;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.Thunk;
import org.jspecify.annotations.Nullable;

/**
 * An inline cache on a thunk's code. Once Graal inlines the code, the thunk itself often vanishes.
 */
final class ForceCache extends Node {
  @Child private @Nullable DirectCall only;
  @CompilationFinal private boolean varies;

  Object compute(Thunk thunk) {
    DirectCall known = only;
    EvalThread thread = EvalThread.current();
    if (known != null && known.body == thunk.code() && !thread.isSharingThunks()) {
      return thunk.computeWith(thread, known.body, known.call);
    }
    if (!varies) {
      CompilerDirectives.transferToInterpreterAndInvalidate();
      Body body = thunk.code();
      DirectCall first = known == null && body != null ? DirectCall.to(body) : null;
      only = first == null ? null : insert(first);
      varies = first == null;
    }
    return thunk.compute();
  }
}
